using Afp.Recognition.Queries;

namespace Afp.Recognition.Retrieval.Quads;

/// <summary>The inverted index: triples of the window's peaks become keys, and the keys' postings vote for places.</summary>
/// <param name="Partners">How many of the peaks after each root are paired up into triples.</param>
/// <param name="Triples">How many of the likeliest triples are looked up, for each unit of a guess's weight.</param>
/// <param name="LeastTriples">How many of those are left in the largest catalogue.</param>
internal sealed record QuadIndex(int Partners, int Triples, int LeastTriples) : ICandidateIndex
{
    // In a larger catalogue a key costs more and tells less, and the cascade finds the same. So past this, ever fewer are looked up.
    private const double AllTriplesHours = 50;

    // Guesses are looked up together until they have this many keys: few round trips, and bounded memory.
    private const int KeysPerLookUp = 8192;

    /// <inheritdoc cref="QuadVoting.CountsCommonKeys"/>
    public bool CountsCommonKeys { get; init; }

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        var shortlist = new Shortlist(query.Budget.Places);
        using var voting = new QuadVoting(scope.Snapshot, scope.Filter, shortlist) { CountsCommonKeys = CountsCommonKeys };
        double share = query.Budget.IsThorough ? 1 : Math.Min(1, AllTriplesHours / scope.Snapshot.Hours);
        int count = Math.Max(LeastTriples, (int)(share * Triples));
        foreach (Guess guess in query.Guesses)
        {
            QueryTriples triples = query.Window.View(guess.Grid).Triples(Partners, guess.Tempo);
            voting.Add(guess, query.MapUnder(guess), triples, count * guess.Weight);
            if (voting.PendingKeys >= KeysPerLookUp)
            {
                await voting.LookUpAsync(cancellation).ConfigureAwait(false);
            }
        }

        await voting.LookUpAsync(cancellation).ConfigureAwait(false);
        return shortlist.Finish();
    }
}
