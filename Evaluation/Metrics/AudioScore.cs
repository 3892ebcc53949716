namespace Afp.Evaluation.Metrics;

/// <summary>Every measure of a mended sound. The gains are over the damaged one.</summary>
internal sealed record AudioScore(
    double SnrGainDb, double SiSdrDb, double SiSdrGainDb, double MelDistance, double WeightedSegmentalSnrDb, double MultiResolutionDistance, double L1Distance)
{
    public static AudioScore Of(float[] clean, float[] damaged, float[] mended, int sampleRate)
    {
        double siSdrDb = AudioMetrics.SiSdrDb(clean, mended);
        return new(
            SnrGainDb: AudioMetrics.SnrDb(clean, mended) - AudioMetrics.SnrDb(clean, damaged),
            siSdrDb,
            SiSdrGainDb: siSdrDb - AudioMetrics.SiSdrDb(clean, damaged),
            AudioMetrics.MelDistance(clean, mended, sampleRate),
            AudioMetrics.WeightedSegmentalSnrDb(clean, mended, sampleRate),
            AudioMetrics.MultiResolutionDistance(clean, mended, sampleRate),
            AudioMetrics.L1Distance(clean, mended, sampleRate));
    }

    public static AudioScore Mean(IReadOnlyList<AudioScore> scores) => new(
        scores.Average(score => score.SnrGainDb),
        scores.Average(score => score.SiSdrDb),
        scores.Average(score => score.SiSdrGainDb),
        scores.Average(score => score.MelDistance),
        scores.Average(score => score.WeightedSegmentalSnrDb),
        scores.Average(score => score.MultiResolutionDistance),
        scores.Average(score => score.L1Distance));
}
