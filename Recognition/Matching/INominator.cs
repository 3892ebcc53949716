using Afp.Fingerprint;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>A place worth verifying: the track's frame at the middle of the query, under one guess.</summary>
/// <param name="Track">The track.</param>
/// <param name="CentreFrame">Right to within <see cref="ReachFrames"/>.</param>
/// <param name="Guess">The change of pitch and tempo.</param>
/// <param name="Votes">Orders the places of one nominator, and means nothing beyond that.</param>
internal readonly record struct Nomination(TrackRef Track, int CentreFrame, Guess Guess, int Votes)
{
    /// <inheritdoc cref="Leeway.OffsetFrames"/>
    public int ReachFrames { get; init; } = Guess.IsRough ? 16 : 8;

    /// <inheritdoc cref="Place.Pieces"/>
    public IReadOnlyList<Piece>? Pieces { get; init; }
}

/// <summary>A way of finding, in the whole catalogue, the places where a query may lie.</summary>
internal interface INominator
{
    /// <summary>The changes that it tries. For a stage on the learned map, the query is denoised on their grids first.</summary>
    IEnumerable<Guess> Guesses(CqtSettings cqt);

    /// <summary>The best places first, none of them in a track that <see cref="Matcher.Filter"/> refuses.</summary>
    Task<List<Nomination>> NominateAsync(Search search, MapKind map);
}
