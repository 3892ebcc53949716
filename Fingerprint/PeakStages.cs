using System.Runtime.InteropServices;
using Afp.Dsp;

namespace Afp.Fingerprint;

/// <summary>The two stages from salience to the peaks that a catalogue stores.</summary>
internal static class PeakStages
{
    /// <summary>How much being loud counts, beside standing out, towards surviving noise.</summary>
    private const float LevelShare = 0.7f;

    /// <summary>The maxima of the sparse salience. Their height is their salience.</summary>
    public static List<Maximum> Extracted(Salience salience, FingerprintSettings settings) =>
        PeakPicker.Maxima(salience.Contrast, settings.PeakRadiusFrames, settings.PeakRadiusBins, Salience.SparseThreshold);

    /// <summary>The extracted peaks that are most likely to survive.</summary>
    public static List<Peak> Final(List<Maximum> extracted, Salience salience, FingerprintSettings settings)
    {
        ReadOnlySpan<Maximum> maxima = CollectionsMarshal.AsSpan(extracted);
        using var contenders = new Pooled<Contender>(maxima.Length);
        for (int i = 0; i < maxima.Length; i++)
        {
            (int frame, int bin, float height) = maxima[i];
            contenders.Span[i] = new Contender(frame, bin, height + (LevelShare * salience.Level[frame, bin]));
        }

        using var ranks = new Pooled<int>(maxima.Length);
        PeakPicker.Rank<Contender>(contenders.Span, ranks.Span);
        var final = new List<Peak>(salience.Level.Frames);
        for (int i = 0; i < maxima.Length; i++)
        {
            if (ranks.Span[i] < settings.PeaksPerSecond)
            {
                final.Add(new Peak(maxima[i].Frame, maxima[i].Bin, WeightOf(maxima[i].Height, ranks.Span[i])));
            }
        }

        return final;
    }

    public static List<Peak> Final(Salience salience, FingerprintSettings settings) => Final(Extracted(salience, settings), salience, settings);

    public static List<Peak> Final(Spectrogram magnitude, FingerprintSettings settings)
    {
        using var salience = new Salience(magnitude);
        return Final(salience, settings);
    }

    private static float WeightOf(float salience, int rank)
    {
        float log2Weight = (0.7f * MathF.Log2(salience)) - (0.25f * MathF.Log2(1 + (rank / 4f)));
        return PeakWeights.Value(PeakWeights.CodeOfLog2(log2Weight));
    }

    private readonly record struct Contender(int Frame, int Bin, float Robustness) : IRankedPoint
    {
        public float Merit => Robustness;
    }
}
