using Afp.Recognition.Judging;

namespace Afp.Recognition;

/// <summary>Between the search's frames, half bins and log odds, and the seconds, semitones and confidence that users get.</summary>
internal static class Units
{
    private const double HighestConfidence = 0.9999;

    /// <summary>To the hundredth of a second.</summary>
    public static TimeSpan Time(double frames, CqtSettings cqt) =>
        TimeSpan.FromMilliseconds(10 * (long)Math.Round(100 * frames / cqt.FramesPerSecond()));

    public static Match ToMatch(Track track, Alignment alignment, double logOdds, CqtSettings cqt)
    {
        double confidence = Math.Min(AcceptanceRule.Confidence(logOdds), HighestConfidence);
        return new Match(track, Time(alignment.Offset, cqt), Math.Round(confidence, 4), Math.Round(alignment.Tempo, 3), Semitones(alignment, cqt));
    }

    public static Match HeardIn(this Match match, long startFrame, long endFrame, CqtSettings cqt) =>
        match with { QueryStart = Time(startFrame, cqt), QueryEnd = Time(endFrame, cqt) };

    /// <summary>The log odds from which a match is reported with at least this confidence.</summary>
    public static double LeastLogOdds(double confidence) =>
        confidence > HighestConfidence ? double.PositiveInfinity : Math.Log(confidence / (1 - confidence));

    public static Alignment AlignmentOf(Match match, CqtSettings cqt)
    {
        int halfBins = (int)Math.Round(match.Pitch / HalfBinSemitones(cqt));
        return new Alignment(match.Offset.TotalSeconds * cqt.FramesPerSecond(), match.Tempo, halfBins);
    }

    /// <summary>Pitch is found only to half a bin. Where a plain change of speed would explain it, the tempo gives it far more exactly.</summary>
    public static double Semitones(Alignment alignment, CqtSettings cqt)
    {
        double found = HalfBinSemitones(cqt) * alignment.HalfBins;
        double ofSpeed = 12 * Math.Log2(alignment.Tempo);

        // With no shift found, a change of tempo alone is the likelier story, so the two must agree more closely.
        double toleranceHalfBins = alignment.HalfBins == 0 ? 0.8 : 1.5;
        bool isSpeedChange = alignment.Tempo != 1 && Math.Abs(found - ofSpeed) < toleranceHalfBins * HalfBinSemitones(cqt);

        // Adding zero turns a negative zero into a plain one.
        return Math.Round(isSpeedChange ? ofSpeed : found, 2) + 0.0;
    }

    private static double HalfBinSemitones(CqtSettings cqt) => 6.0 / cqt.BinsPerOctave;
}
