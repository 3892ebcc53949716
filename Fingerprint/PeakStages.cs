namespace Afp.Fingerprint;

/// <summary>The two stages from salience to the peaks that a catalogue stores.</summary>
internal static class PeakStages
{
    /// <summary>Counts the ways in which afp has weighted peaks. A track records the one that it was made with.</summary>
    public const int Scheme = 2;

    /// <summary>A peak's level is taken against the loudness of this many frames either side.</summary>
    public const int LoudnessFrames = 94;

    // A weight is what a peak is expected to show in a bad recording: more if it stands out, is loud, and lies above the
    // rumble. Steeper powers would let a few peaks decide, and other music match those by luck.
    public const float SaliencePower = 0.8f;
    public const float MagnitudePower = 0.4f;
    public const float NatsPerOctave = 0.05f;

    // Puts the weights of most music inside the range that can be stored.
    private const float ScaleNats = -0.5f;

    /// <summary>The maxima of the sparse salience. Their height is their salience.</summary>
    public static List<Maximum> Extracted(Salience salience, FingerprintSettings settings) =>
        PeakPicker.Maxima(salience.Contrast, settings.PeakRadiusFrames, settings.PeakRadiusBins, Salience.SparseThreshold);

    /// <summary>The extracted peaks that are most likely to survive.</summary>
    public static List<Peak> Final(List<Maximum> extracted, Salience salience, FingerprintSettings settings)
    {
        using var loudness = new Pooled<float>(salience.Level.Frames);
        salience.Loudness(LoudnessFrames, loudness.Span);

        ReadOnlySpan<Maximum> maxima = CollectionsMarshal.AsSpan(extracted);
        using var contenders = new Pooled<Contender>(maxima.Length);
        for (int i = 0; i < maxima.Length; i++)
        {
            (int frame, int bin, float height) = maxima[i];
            float level = salience.Level[frame, bin] - loudness.Span[frame];
            float octaves = (bin - (settings.Cqt.Bins / 2f)) / settings.Cqt.BinsPerOctave;
            contenders.Span[i] = new Contender(frame, bin, ScaleNats + (SaliencePower * MathF.Log(height)) + (MagnitudePower * level) + (NatsPerOctave * octaves));
        }

        using var ranks = new Pooled<int>(maxima.Length);
        PeakPicker.Rank<Contender>(contenders.Span, ranks.Span);
        var final = new List<Peak>(2 * salience.Level.Frames);
        for (int i = 0; i < maxima.Length; i++)
        {
            if (ranks.Span[i] < settings.PeaksPerSecond)
            {
                (int frame, int bin, float logWeight) = contenders.Span[i];
                final.Add(new Peak(frame, bin, PeakWeights.Value(PeakWeights.CodeOfLog2(logWeight / MathF.Log(2)))));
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

    private readonly record struct Contender(int Frame, int Bin, float LogWeight) : IRankedPoint
    {
        public float Merit => LogWeight;
    }
}
