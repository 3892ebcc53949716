using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>Applies changes of mel levels to a clip's own spectrum, at its own rate, so that its phase and fine detail stay.</summary>
internal static class MelMask
{
    private const int Bands = MelSpectrogram.Bands;
    private const double HighestHz = MelSpectrogram.SampleRate / 2.0;

    // What lies above the bands is turned down as these top ones are, and never up.
    private const int EdgeBands = 8;

    public static float[] Apply(float[] samples, int sampleRate, float[] change)
    {
        StftShape shape = StftShape.For(sampleRate);
        Spectra spectra = Spectra.Of(samples, shape);
        var bands = new MelBands(shape, Bands, HighestHz);
        int firstBinAbove = Math.Min(shape.Bins, (int)(HighestHz / shape.BinHz) + 1);

        float[] gains = new float[spectra.Re.Length];
        for (int frame = 0; frame < spectra.Frames; frame++)
        {
            ReadOnlySpan<float> nearest = change.AsSpan(NearestMelFrame(frame, shape, change.Length / Bands) * Bands, Bands);
            Span<float> row = gains.AsSpan(frame * shape.Bins, shape.Bins);
            bands.Spread(nearest, row);
            row[firstBinAbove..].Fill(Math.Min(0, TensorPrimitives.Average(nearest[^EdgeBands..])));
        }

        TensorPrimitives.Exp(gains, gains);
        spectra.Scale(gains);
        return spectra.ToSamples(samples.Length);
    }

    // At any rate, the second frame is the one centred on the first sample.
    private static int NearestMelFrame(int frame, StftShape shape, int melFrames) =>
        Math.Clamp((int)Math.Round((frame - 1) * shape.HopSeconds / MelSpectrogram.Shape.HopSeconds) + 1, 0, melFrames - 1);
}
