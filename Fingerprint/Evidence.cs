namespace Afp.Fingerprint;

/// <summary>
/// How much each cell of a query speaks for a reference peak at that place. The map has a mean of zero and a variance
/// near one everywhere, so that neither a hum, a drum hit nor a loud talker outweighs the rest.
/// </summary>
internal static class Evidence
{
    /// <summary>How far away a frame can still change the map.</summary>
    public const int ReachFrames = (2 * Salience.RadiusFrames) + 1 + CentringFrames + ScalingFrames;

    private const int CentringBins = 12;
    private const int CentringFrames = 120;
    private const int ScalingBins = 6;
    private const int ScalingFrames = 62;

    // Keeps near-silence and steady tones from being scaled up into evidence.
    private const float VarianceFloor = 0.01f;

    /// <summary><paramref name="clarity"/> is the map's RMS before scaling: high for clear sound, low for noise.</summary>
    public static Spectrogram Of(Salience salience, out float clarity)
    {
        Spectrogram map = salience.Contrast.Blank();
        using Spectrogram other = map.Blank(), variance = map.Blank();
        Span<Vector<float>> contrast = salience.Contrast.Values.AsVectors(), values = map.Values.AsVectors(), others = other.Values.AsVectors();
        for (int i = 0; i < contrast.Length; i++)
        {
            Vector<float> above = Vector.MaxNative(contrast[i], Vector<float>.Zero);
            others[i] = above + (above * above);
        }

        Neighbourhood.MeanOverFrames(other, 1, map);
        Neighbourhood.MeanOverBins(map, CentringBins, other);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] -= others[i];
        }

        Neighbourhood.MeanOverFrames(map, CentringFrames, other);
        Vector<float> energy = default;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] -= others[i];
            energy += others[i] = values[i] * values[i];
        }

        clarity = MathF.Sqrt(Vector.Sum(energy) / Math.Max(1, map.Values.Length));
        Neighbourhood.MeanOverFrames(other, ScalingFrames, variance);
        Neighbourhood.MeanOverBins(variance, ScalingBins, other);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] /= Vector.SquareRoot(Vector.Abs(others[i]) + new Vector<float>(VarianceFloor));
        }

        return map;
    }
}
