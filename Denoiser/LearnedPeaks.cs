namespace Afp.Denoiser;

/// <summary>Picks peaks from a U-Net's peak head.</summary>
internal static class LearnedPeaks
{
    // The time of a held note's peak is uncertain, so its chance is gathered from the frames around.
    private const int GatherFrames = 2;
    private const int RadiusFrames = 5;
    private const int RadiusBins = 1;
    private const float LeastMeanChance = 1e-3f;

    /// <summary>The maxima of the gathered chance. Their height is the mean chance of the frames gathered.</summary>
    /// <param name="chance">The peak head.</param>
    /// <param name="leastChance">A maximum whose frames together have less chance than this is left out.</param>
    public static List<Maximum> Extracted(Spectrogram chance, float leastChance = 0)
    {
        using Spectrogram gathered = chance.Blank();
        Neighbourhood.MeanOverFrames(chance, GatherFrames, gathered);
        float floor = Math.Max(LeastMeanChance, leastChance / ((2 * GatherFrames) + 1));
        return PeakPicker.Maxima(gathered, RadiusFrames, RadiusBins, floor);
    }
}
