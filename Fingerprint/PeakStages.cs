using System.Runtime.InteropServices;
using Afp.Dsp;

namespace Afp.Fingerprint;

/// <summary>The two stages from salience to the peaks that a catalogue stores.</summary>
internal static class PeakStages
{
    /// <summary>How much being loud counts, beside standing out, towards surviving noise.</summary>
    private const float LevelShare = 0.7f;

    /// <summary>The maxima of the sparse salience.</summary>
    public static List<Peak> Extracted(Salience salience, FingerprintSettings settings) =>
        PeakPicker.Maxima(salience.Contrast, settings.PeakRadiusFrames, settings.PeakRadiusBins, Salience.SparseThreshold);

    /// <summary>The extracted peaks most likely to survive. Their strength is their weight in verification.</summary>
    public static List<Peak> Final(List<Peak> extracted, Salience salience, FingerprintSettings settings)
    {
        Span<Peak> peaks = CollectionsMarshal.AsSpan(extracted);
        using var ranked = new Pooled<Peak>(peaks.Length);
        using var ranks = new Pooled<int>(peaks.Length);
        for (int i = 0; i < peaks.Length; i++)
        {
            ranked.Span[i] = peaks[i] with { Strength = peaks[i].Strength + (LevelShare * salience.Level[peaks[i].Frame, peaks[i].Bin]) };
        }

        PeakPicker.Rank(ranked.Span, ranks.Span);
        var final = new List<Peak>(salience.Level.Frames);
        for (int i = 0; i < peaks.Length; i++)
        {
            if (ranks.Span[i] < settings.PeaksPerSecond)
            {
                float log2Weight = (0.7f * MathF.Log2(peaks[i].Strength)) - (0.25f * MathF.Log2(1 + (ranks.Span[i] / 4f)));
                final.Add(peaks[i] with { Strength = PeakWeights.Value(PeakWeights.CodeOfLog2(log2Weight)) });
            }
        }

        return final;
    }

    public static List<Peak> Final(Spectrogram magnitude, FingerprintSettings settings)
    {
        using var salience = new Salience(magnitude);
        return Final(Extracted(salience, settings), salience, settings);
    }
}
