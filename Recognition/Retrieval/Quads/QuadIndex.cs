using Afp.Recognition.Queries;

namespace Afp.Recognition.Retrieval.Quads;

/// <summary>The inverted index: triples of the window's peaks become keys, and the keys' postings vote for places.</summary>
/// <param name="Partners">How many of the peaks after each root are paired up into triples.</param>
/// <param name="Triples">How many of the likeliest triples are looked up, for each unit of a guess's weight.</param>
internal sealed record QuadIndex(int Partners, int Triples) : ICandidateIndex
{
    // Guesses are looked up together until they have this many keys: few round trips, and bounded memory.
    private const int KeysPerLookUp = 8192;

    /// <inheritdoc cref="QuadVoting.CountsCommonKeys"/>
    public bool CountsCommonKeys { get; init; }

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        var shortlist = new Shortlist(query.Budget.Places);
        using var voting = new QuadVoting(scope.Snapshot, scope.Filter, shortlist) { CountsCommonKeys = CountsCommonKeys };
        foreach (Guess guess in query.Guesses)
        {
            QueryTriples triples = query.Window.View(guess.Grid).Triples(query.Map, Partners, guess.Tempo);
            voting.Add(guess, query.MapUnder(guess), triples, Triples * guess.Weight);
            if (voting.PendingKeys >= KeysPerLookUp)
            {
                await voting.LookUpAsync(cancellation).ConfigureAwait(false);
            }
        }

        await voting.LookUpAsync(cancellation).ConfigureAwait(false);
        return shortlist.Finish();
    }
}
