using System.Numerics.Tensors;
using Afp.Denoiser.Restoration;
using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Evaluation.Metrics;

/// <summary>How close an estimate is to the clean sound. Both have the same length.</summary>
internal static class AudioMetrics
{
    private const double HighestDb = 100;
    private const int MelBands = 64;

    public static double SnrDb(float[] clean, float[] estimate) => RatioDb(clean, estimate, 1);

    /// <summary>The SNR against the multiple of the clean sound that fits best (Le Roux et al., 2019).</summary>
    public static double SiSdrDb(float[] clean, float[] estimate) => RatioDb(clean, estimate, (float)(Level.Dot(clean, estimate) / (Level.Energy(clean) + 1e-30)));

    public static double MelDistance(float[] clean, float[] estimate, int sampleRate) => new SpectralDistance(clean, sampleRate, MelBands).To(estimate);

    /// <summary>The multi-resolution spectrogram loss (Yamamoto et al., 2020): the same on every bin.</summary>
    public static double MultiResolutionDistance(float[] clean, float[] estimate, int sampleRate) => new SpectralDistance(clean, sampleRate).To(estimate);

    /// <summary>The mean distance of the log mel spectrograms of Kandpal et al.: 128 bands, in frames of 64 ms.</summary>
    public static double L1Distance(float[] clean, float[] estimate, int sampleRate) => SpectralDistance.OfLogs(clean, estimate, StftShape.For(sampleRate, 0.064), melBands: 128);

    /// <summary>The SNR of each band's magnitude in each frame, limited to −10..35 dB and weighted towards loud bands (Hu and Loizou, 2008).</summary>
    public static double WeightedSegmentalSnrDb(float[] clean, float[] estimate, int sampleRate)
    {
        const int Bands = 25;
        StftShape shape = StftShape.For(sampleRate, 0.032);
        float[] wanted = SpectralDistance.Magnitudes(clean, shape, Bands), got = SpectralDistance.Magnitudes(estimate, shape, Bands);
        var frames = new List<double>();
        for (int first = 0; first < wanted.Length; first += Bands)
        {
            double sum = 0, weights = 0;
            for (int i = first; i < first + Bands; i++)
            {
                double weight = Math.Pow(wanted[i], 0.2);
                sum += weight * Math.Clamp(Level.ToDb((wanted[i] + 1e-20) / (Math.Abs(wanted[i] - got[i]) + 1e-30)), -10, 35);
                weights += weight;
            }

            frames.AddRange(weights > 0 ? [sum / weights] : []);
        }

        return frames.Count > 0 ? frames.Average() : 0;
    }

    private static double RatioDb(float[] clean, float[] estimate, float scale)
    {
        float[] error = new float[clean.Length];
        TensorPrimitives.MultiplyAdd(clean, -scale, estimate, error);
        return Math.Clamp(10 * Math.Log10(((scale * scale * Level.Energy(clean)) + 1e-30) / (Level.Energy(error) + 1e-30)), -HighestDb, HighestDb);
    }
}
