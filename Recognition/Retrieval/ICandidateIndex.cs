using Afp.Recognition.Queries;

namespace Afp.Recognition.Retrieval;

/// <summary>A way to find, in a whole catalogue, the places where a window may lie. It need not be exact: each one is verified.</summary>
internal interface ICandidateIndex
{
    /// <summary>Returns no place in a track that is outside the scope.</summary>
    Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation);
}

/// <summary>What an index is asked.</summary>
/// <param name="Window">The audio.</param>
/// <param name="Map">Which of the window's maps to search by. It is ready under every guess.</param>
/// <param name="Guesses">The changes of pitch and tempo to try.</param>
/// <param name="Budget">How much to return.</param>
internal sealed record IndexQuery(QueryWindow Window, MapKind Map, IReadOnlyList<Guess> Guesses, Budget Budget)
{
    public ScoreMap MapUnder(Guess guess) => Window.View(guess.Grid).Map(Map);
}

/// <summary>How many places an index returns.</summary>
/// <param name="Tracks">How many tracks the caller wants to hear of, if that many match.</param>
/// <param name="LeastPlaces">How many places it takes, at this size of catalogue, for the true one to be among them.</param>
internal sealed record Budget(int Tracks, int LeastPlaces)
{
    public const int PlacesPerTrack = 8;

    /// <summary>Whether the index is to forgo the savings that lose a few finds in a large catalogue.</summary>
    public bool IsThorough { get; init; }

    public int Places => Math.Max(LeastPlaces, PlacesPerTrack * Tracks);
}

/// <summary>What an index found.</summary>
/// <param name="Best">The likeliest places first.</param>
/// <param name="Background">
/// More places, which are known to be wrong. With the runners-up of <paramref name="Best"/>, they show how well unrelated
/// music fits this window. Null if those runners-up are no fair sample, because the index did not look at every place.
/// </param>
internal sealed record Candidates(IReadOnlyList<Candidate> Best, IReadOnlyList<Candidate>? Background = null)
{
    /// <summary>How many tracks a sample of the background needs, so that enough are left once copies are taken out.</summary>
    public const int BackgroundTracks = 24;
}

/// <summary>A place worth verifying.</summary>
/// <param name="Track">The track.</param>
/// <param name="CentreFrame">The track's frame at the middle of the window, to within <see cref="ReachFrames"/>.</param>
/// <param name="Guess">The change of pitch and tempo.</param>
/// <param name="Votes">Orders the places of one index, and means nothing beyond that.</param>
internal readonly record struct Candidate(TrackRef Track, int CentreFrame, Guess Guess, int Votes)
{
    /// <inheritdoc cref="Leeway.OffsetFrames"/>
    public int ReachFrames => Guess.IsRough ? 16 : 8;

    /// <inheritdoc cref="Place.Pieces"/>
    public IReadOnlyList<Piece>? Pieces { get; init; }

    public Place PlaceUnder(QueryWindow window)
    {
        double offset = CentreFrame - Math.Round(window.CentreFrame * Guess.Tempo);
        return new Place(Track, Guess.AlignedAt(offset)) { Pieces = Pieces };
    }
}
