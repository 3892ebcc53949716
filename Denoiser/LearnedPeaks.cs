namespace Afp.Denoiser;

/// <summary>Picks peaks from a U-Net's peak head, or weighs others by it.</summary>
internal static class LearnedPeaks
{
    // The time of a held note's peak is uncertain, so its chance is gathered from the frames around.
    private const int GatherFrames = 2;
    private const int RadiusFrames = 5;
    private const int RadiusBins = 1;
    private const float LeastMeanChance = 1e-3f;
    private const float ChanceFloor = 1e-4f;

    /// <summary>The maxima of the gathered chance. Their height is the mean chance of the frames gathered.</summary>
    /// <param name="chance">The peak head.</param>
    /// <param name="leastChance">A maximum whose frames together have less chance than this is left out.</param>
    public static List<Maximum> Extracted(Spectrogram chance, float leastChance = 0)
    {
        using Spectrogram gathered = Gathered(chance);
        float floor = Math.Max(LeastMeanChance, leastChance / ((2 * GatherFrames) + 1));
        return PeakPicker.Maxima(gathered, RadiusFrames, RadiusBins, floor);
    }

    /// <summary>The same peaks, each less likely by the chance that the music has none there.</summary>
    public static List<QueryPeak> Reweighed(List<QueryPeak> peaks, Spectrogram chance)
    {
        using Spectrogram gathered = Gathered(chance);
        return peaks.ConvertAll(peak => peak with { LogChance = peak.LogChance + MathF.Log(gathered.Row(peak.Frame)[peak.Bin] + ChanceFloor) });
    }

    public static List<QueryPeak> Likeliest(List<Maximum> extracted, int perSecond) =>
        PeakPicker.Strongest(extracted, perSecond).ConvertAll(maximum => new QueryPeak(maximum.Frame, maximum.Bin, MathF.Log(maximum.Height)));

    private static Spectrogram Gathered(Spectrogram chance)
    {
        Spectrogram gathered = chance.Blank();
        Neighbourhood.MeanOverFrames(chance, GatherFrames, gathered);
        return gathered;
    }
}
