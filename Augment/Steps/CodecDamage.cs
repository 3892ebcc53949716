using System.Numerics;

namespace Afp.Augment.Steps;

/// <summary>
/// What a transform codec does at a low bit rate: it drops the top of the spectrum and rounds each band coarsely,
/// which leaves holes and smears onsets. No real codec runs, so there is no delay to undo.
/// </summary>
internal sealed record CodecDamage(Interval BandSnrDb, Interval BandwidthHz) : IDegradation
{
    private const double FrameSeconds = 0.03;

    // Encoders spend fewer bits on high bands.
    private const double SnrLossDbPerKilohertz = 1.5;
    private const double LowestSnrDb = 0;

    public void Apply(Take take)
    {
        double snrDb = take.Draw("codec", "bandSnrDb", BandSnrDb), bandwidthHz = take.Draw("codec", "bandwidthHz", BandwidthHz);
        RealFft fft = RealFft.Of(Math.Max(RealFft.ShortestLength, (int)BitOperations.RoundUpToPowerOf2((uint)(FrameSeconds * take.SampleRate))));
        int size = fft.Length, hop = size / 2, kept = (int)Math.Min(fft.Bins, bandwidthHz * size / take.SampleRate);
        float[] window = Hann.RootWindow(size), frame = new float[size], re = new float[fft.Bins], im = new float[fft.Bins];
        float[] padded = [.. new float[hop], .. take.Samples, .. new float[size]], output = new float[padded.Length];
        for (int start = 0; start + size <= padded.Length; start += hop)
        {
            TensorPrimitives.Multiply(padded.AsSpan(start, size), window, frame);
            fft.Forward(frame, re, im);
            for (int first = 0, width; first < kept; first += width)
            {
                width = Math.Min(Math.Max(6, first / 4), kept - first);
                double bandDb = Math.Max(LowestSnrDb, snrDb - (SnrLossDbPerKilohertz * first * take.SampleRate / size / 1000));
                Round(re.AsSpan(first, width), im.AsSpan(first, width), Level.FromDb(-bandDb));
            }

            re.AsSpan(kept).Clear();
            im.AsSpan(kept).Clear();
            fft.Inverse(re, im, frame);
            TensorPrimitives.MultiplyAdd(frame, window, output.AsSpan(start, size), output.AsSpan(start, size));
        }

        take.Samples = output[hop..(hop + take.Samples.Length)];
    }

    private static void Round(Span<float> re, Span<float> im, float errorShare)
    {
        // Rounding to steps of s leaves an error power of s²/12.
        float step = errorShare * MathF.Sqrt(6 * (TensorPrimitives.SumOfSquares<float>(re) + TensorPrimitives.SumOfSquares<float>(im)) / re.Length);
        for (int i = 0; step > 0 && i < re.Length; i++)
        {
            re[i] = MathF.Round(re[i] / step) * step;
            im[i] = MathF.Round(im[i] / step) * step;
        }
    }
}
