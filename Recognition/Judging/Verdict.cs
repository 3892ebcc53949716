using Afp.Recognition.Retrieval;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Judging;

/// <summary>What is known of a window.</summary>
/// <param name="Judge">Judges any further place in this window by the same standard.</param>
/// <param name="Findings">The likeliest first, whether accepted or not.</param>
internal sealed record Verdict(Judge Judge, IReadOnlyList<Finding> Findings)
{
    /// <summary>Only the best place in each of the likeliest tracks.</summary>
    public Verdict Best(int tracks) => this with { Findings = [.. Findings.DistinctBy(finding => finding.Track.Id).Take(tracks)] };
}

/// <summary>A verified place, and its odds.</summary>
/// <param name="Verified">The place.</param>
/// <param name="Observation">What its odds were computed from.</param>
/// <param name="LogOdds">The natural log of the odds that this is the query's music.</param>
internal sealed record Finding(VerifiedPlace Verified, Observation Observation, double LogOdds)
{
    public Place Place => Verified.Place;

    public TrackRef Track => Place.Track;

    public Alignment Alignment => Place.Alignment;

    public bool IsAccepted => LogOdds >= Thresholds.Accepted;
}
