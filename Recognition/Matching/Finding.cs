using Afp.Fingerprint;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>A track, and how a query lies on it.</summary>
internal readonly record struct Place(TrackRef Track, Alignment Alignment)
{
    // Leaves room for the offset and the tempo to be refined.
    private const int SpareFrames = 48;

    /// <summary>The stretch of the track whose peaks are needed to score a query of this length.</summary>
    public TrackSpan SpanUnder(int queryFrames) =>
        new(Track, (int)Alignment.Offset - SpareFrames, (int)Alignment.ReferenceFrame(queryFrames) + SpareFrames);
}

/// <summary>A place that has been verified and judged.</summary>
/// <param name="Track">The track.</param>
/// <param name="Alignment">How the query lies on it.</param>
/// <param name="Observation">What its odds are computed from.</param>
internal sealed record Finding(TrackRef Track, Alignment Alignment, Observation Observation)
{
    /// <summary>How well its peaks fit the raw map, for ranking tracks that all match.</summary>
    public float Score { get; init; } = Observation.Raw.Score;

    /// <summary>The natural log of the odds that this is the query's music.</summary>
    public double LogOdds { get; } = AcceptanceRule.Shipped.LogOdds(Observation);

    public Place Place => new(Track, Alignment);

    public bool IsAccepted => LogOdds >= AcceptanceRule.Accepted;

    /// <summary>The same place, judged again now that its rivals are known.</summary>
    public Finding Against(Rivals? rivals) => new(Track, Alignment, Observation with { Rivals = rivals });
}
