using Afp.Fingerprint;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Tells two tracks that play at once from two versions of one recording: copies, cuts, other speeds, or the same music
/// under another voice. Versions are heard by the same peaks, and only the one that was played is reported.
/// </summary>
internal static class Versions
{
    // Two trails are twins if this many of their peaks coincide, and those hold this much of either one's evidence.
    private const int LeastSharedPeaks = 21;
    private const double LeastEvidenceShare = 0.3;

    // A twin is reported in a trail's place only if it is heard over all but this share of it.
    private const double UncoveredShare = 0.2;

    // A track's last notes may be too faint to hear.
    private const int EndSlackFrames = 160;

    // Where two fit alike, the likelier is the one that plays at its own speed, that plays whole, or that was announced.
    private const double OwnSpeedGain = 1.25;
    private const double UnheardLoss = 0.5;
    private const double GreatestUnheardLoss = 0.12;
    private const double AnnouncedGain = 1.02;

    public static bool AreTwins(Trail one, Trail other)
    {
        if (one.Track == other.Track || one.Heard.Overlap(other.Heard) <= 0)
        {
            return false;
        }

        long start = Math.Max(one.Heard.Start, other.Heard.Start);
        long end = Math.Min(one.Heard.End, other.Heard.End);
        return RestsOn(one, other, start, end) || RestsOn(other, one, start, end);
    }

    /// <summary>Whether a twin is a better account of the same stretch.</summary>
    public static bool IsOutdone(Trail trail) => trail.Twins.Any(twin => Outdoes(twin, trail));

    /// <summary>Whether a trail stops because what was played is a shorter version, which ends there.</summary>
    public static bool WasShorterVersion(Trail trail) =>
        trail.Twins.Any(twin => Outdoes(twin, trail) && Math.Abs(twin.Alignment.QueryFrame(twin.Track.Frames) - trail.Heard.End) < EndSlackFrames);

    /// <summary>For ranking twins. Versions differ in how many peaks they have and how heavy those are, which must not count.</summary>
    public static double Fit(Trail trail)
    {
        double heardTrackFrames = Math.Max(1, trail.PlayedFrames * trail.Alignment.Tempo);
        double unheardShare = Math.Max(0, (trail.Track.Frames / heardTrackFrames) - 1);
        double wholeness = 1 - Math.Min(UnheardLoss * unheardShare, GreatestUnheardLoss);
        double ownSpeed = trail.Alignment.IsUnchanged ? OwnSpeedGain : 1;
        double announced = trail.IsAnnounced ? AnnouncedGain : 1;
        double meanEvidence = trail.Heard.RawEvidence / (trail.Heard.SquaredWeights + PeakScorer.WeightPrior);
        return meanEvidence * trail.PlayedFrames * wholeness * ownSpeed * announced;
    }

    private static bool RestsOn(Trail trail, Trail other, long start, long end)
    {
        (int peaks, double evidenceShare) = trail.Support.SharedWith(other.Support, start, end);
        return peaks >= LeastSharedPeaks && evidenceShare >= LeastEvidenceShare;
    }

    private static bool Outdoes(Trail twin, Trail trail)
    {
        long uncoveredFrames = trail.Heard.Frames - twin.Heard.Overlap(trail.Heard);
        bool coversIt = uncoveredFrames < Math.Max(UncoveredShare * trail.Heard.Frames, Math.Min(EndSlackFrames, trail.Heard.Frames / 2));
        bool fitsBetter = (Fit(twin), twin.Track.Id).CompareTo((Fit(trail), trail.Track.Id)) > 0;
        return coversIt && fitsBetter;
    }
}
