using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration;

/// <summary>
/// The multi-resolution STFT distance to a clean sound: spectral convergence plus the mean distance of log magnitudes,
/// averaged over three frame lengths. With mel bands it is the mel-STFT distance.
/// </summary>
internal sealed class SpectralDistance
{
    // Differences this far under the clean sound's mean magnitude (40 dB) stop counting.
    private const float FloorShare = 0.01f;

    private static readonly double[] FrameSeconds = [0.032, 0.064, 0.128];

    private readonly Resolution[] _resolutions;
    private readonly int _melBands;

    public SpectralDistance(float[] clean, int sampleRate, int melBands = 0)
    {
        _melBands = melBands;
        _resolutions = [.. FrameSeconds.Select(seconds => Resolution.Of(clean, StftShape.For(sampleRate, seconds), melBands))];
    }

    /// <summary>The mean distance of log magnitudes alone, at one frame length.</summary>
    public static double OfLogs(float[] clean, float[] estimate, StftShape shape, int melBands) =>
        Resolution.Of(clean, shape, melBands).LogDistance(Magnitudes(estimate, shape, melBands));

    /// <summary>Frame by frame: the magnitude of each bin or, if there are bands, of each triangular mel band.</summary>
    public static float[] Magnitudes(float[] samples, StftShape shape, int melBands)
    {
        MelBands? bands = melBands > 0 ? new MelBands(shape, melBands, shape.SampleRate / 2.0) : null;
        int width = bands?.Count ?? shape.Bins;
        float[] values = new float[shape.FramesOf(samples.Length) * width];
        foreach ((int index, StftFrame frame) in StftReader.Frames(new MemorySource(samples, shape.SampleRate), shape).Index())
        {
            Span<float> row = values.AsSpan(index * width, width);
            if (bands is null)
            {
                frame.Power[0].AsSpan(0, width).CopyTo(row);
            }
            else
            {
                bands.Pool(frame.Power[0], row);
            }
        }

        TensorPrimitives.Sqrt(values, values);
        return values;
    }

    public double To(float[] estimate) => _resolutions.Average(resolution =>
    {
        float[] magnitudes = Magnitudes(estimate, resolution.Shape, _melBands);
        double convergence = TensorPrimitives.Distance(magnitudes, resolution.Clean) / (Math.Sqrt(Level.Energy(resolution.Clean)) + 1e-12);
        return convergence + resolution.LogDistance(magnitudes);
    });

    /// <summary>The clean sound at one frame length.</summary>
    private sealed record Resolution(StftShape Shape, float[] Clean, float[] CleanLog, float Floor)
    {
        public static Resolution Of(float[] clean, StftShape shape, int melBands)
        {
            float[] magnitudes = Magnitudes(clean, shape, melBands);
            float floor = (FloorShare * TensorPrimitives.Sum(magnitudes) / magnitudes.Length) + 1e-12f;
            return new(shape, magnitudes, Log([.. magnitudes], floor), floor);
        }

        /// <summary>Overwrites the magnitudes.</summary>
        public double LogDistance(float[] magnitudes)
        {
            TensorPrimitives.Subtract(Log(magnitudes, Floor), CleanLog, magnitudes);
            return TensorPrimitives.SumOfMagnitudes(magnitudes) / magnitudes.Length;
        }

        private static float[] Log(float[] magnitudes, float floor)
        {
            TensorPrimitives.Add(magnitudes, floor, magnitudes);
            TensorPrimitives.Log(magnitudes, magnitudes);
            return magnitudes;
        }
    }
}
