namespace Afp.Recognition.Monitoring;

/// <summary>
/// Tells two tracks that play at once from two versions of one recording: copies, cuts, other speeds, or the same music
/// under another voice. Versions are heard by the same peaks, and only the one that was played is reported.
/// </summary>
internal static class Versions
{
    // Two hypotheses are versions if this many of their peaks coincide, and those hold this much of either one's evidence.
    private const int LeastSharedPeaks = 21;
    private const double LeastEvidenceShare = 0.25;

    // A version is reported in a hypothesis's place only if it is heard over all but this share of it.
    private const double UncoveredShare = 0.2;

    // A track's last notes may be too faint to hear.
    private const int EndSlackFrames = 160;

    // Where two fit alike, the likelier is the one that plays at its own speed, that plays whole, or that was announced.
    private const double OwnSpeedGain = 1.25;
    private const double UnheardLoss = 0.5;
    private const double GreatestUnheardLoss = 0.12;
    private const double AnnouncedGain = 1.02;

    public static bool AreOfOneRecording(Hypothesis one, Hypothesis other)
    {
        if (one.Track == other.Track || one.Heard.Overlap(other.Heard) <= 0)
        {
            return false;
        }

        long start = Math.Max(one.Heard.Start, other.Heard.Start);
        long end = Math.Min(one.Heard.End, other.Heard.End);
        return RestsOn(one, other, start, end) || RestsOn(other, one, start, end);
    }

    /// <summary>Whether a version is a better account of the same stretch.</summary>
    public static bool IsOutdone(Hypothesis play) => play.OtherVersions.Any(version => Outdoes(version, play));

    /// <summary>Whether a hypothesis stops because what was played is a shorter version, which ends there.</summary>
    public static bool WasShorterVersion(Hypothesis play) =>
        play.OtherVersions.Any(version => Outdoes(version, play) && Math.Abs(version.Alignment.QueryFrame(version.Track.Frames) - play.Heard.End) < EndSlackFrames);

    /// <summary>For ranking versions. They differ in how many peaks they have and how heavy those are, which must not count.</summary>
    public static double Fit(Hypothesis play)
    {
        double heardTrackFrames = Math.Max(1, play.PlayedFrames * play.Alignment.Tempo);
        double unheardShare = Math.Max(0, (play.Track.Frames / heardTrackFrames) - 1);
        double wholeness = 1 - Math.Min(UnheardLoss * unheardShare, GreatestUnheardLoss);
        double ownSpeed = play.Alignment.IsUnchanged ? OwnSpeedGain : 1;
        double announced = play.IsAnnounced ? AnnouncedGain : 1;
        double meanEvidence = play.Heard.RawEvidence / (play.Heard.SquaredWeights + PeakScorer.WeightPrior);
        return meanEvidence * play.PlayedFrames * wholeness * ownSpeed * announced;
    }

    private static bool RestsOn(Hypothesis play, Hypothesis other, long start, long end)
    {
        (int peaks, double evidenceShare) = play.Support.SharedWith(other.Support, start, end);
        return peaks >= LeastSharedPeaks && evidenceShare >= LeastEvidenceShare;
    }

    private static bool Outdoes(Hypothesis version, Hypothesis play)
    {
        long uncoveredFrames = play.Heard.Frames - version.Heard.Overlap(play.Heard);
        bool coversIt = uncoveredFrames < Math.Max(UncoveredShare * play.Heard.Frames, Math.Min(EndSlackFrames, play.Heard.Frames / 2));
        bool fitsBetter = (Fit(version), version.Track.Id).CompareTo((Fit(play), play.Track.Id)) > 0;
        return coversIt && fitsBetter;
    }
}
