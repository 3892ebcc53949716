using Afp.Fingerprint;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>A place that has been verified and judged.</summary>
/// <param name="Place">The track, and how the query lies on it.</param>
/// <param name="Observation">What its odds are computed from.</param>
/// <param name="Rule">What computes them.</param>
internal sealed record Finding(Place Place, Observation Observation, AcceptanceRule Rule)
{
    /// <summary>How well its peaks fit the raw map, for ranking tracks that all match.</summary>
    public float Score { get; init; } = Observation.Raw.Score;

    /// <summary>The natural log of the odds that this is the query's music.</summary>
    public double LogOdds { get; } = Rule.LogOdds(Observation);

    public TrackRef Track => Place.Track;

    public Alignment Alignment => Place.Alignment;

    public bool IsAccepted => LogOdds >= AcceptanceRule.Accepted;

    /// <summary>The same place, judged again now that its rivals are known.</summary>
    public Finding Against(Rivals? rivals) => new(Place, Observation with { Rivals = rivals }, Rule);
}
