using Afp.Fingerprint;

namespace Afp.Recognition.Matching.Quads;

/// <summary>A guess, and how many of the query's likeliest triples are looked up under it.</summary>
internal sealed record Attempt(Guess Guess, int Triples);

/// <summary>Nominates by the index: triples of the query's peaks become keys, and their postings vote for places.</summary>
internal sealed class QuadNominator(Func<CqtSettings, IEnumerable<Attempt>> attempts) : INominator
{
    // Guesses are looked up together until they have this many keys: few round trips, and bounded memory.
    private const int KeysPerLookUp = 8192;

    /// <summary>How many of the peaks after each root are paired up into triples.</summary>
    public required int Partners { get; init; }

    public required PlaceBudget Places { get; init; }

    /// <inheritdoc cref="QuadVoting.HearsCommonKeys"/>
    public bool HearsCommonKeys { get; init; }

    public IEnumerable<Guess> Guesses(CqtSettings cqt) => attempts(cqt).Select(attempt => attempt.Guess);

    public async Task<List<Nomination>> NominateAsync(Search search, MapKind map)
    {
        Matcher matcher = search.Matcher;
        var shortlist = new Shortlist(Places.For(matcher));
        using var voting = new QuadVoting(matcher.Snapshot, matcher.Filter, shortlist) { HearsCommonKeys = HearsCommonKeys };
        foreach ((Guess guess, int triples) in attempts(matcher.Cqt))
        {
            QueryView view = search.Window.View(guess.Grid);
            voting.Add(guess, view.Map(map), view.Triples(map, Partners, guess.Tempo), triples);
            if (voting.PendingKeys >= KeysPerLookUp)
            {
                await voting.LookUpAsync().ConfigureAwait(false);
            }
        }

        await voting.LookUpAsync().ConfigureAwait(false);
        return shortlist.Best();
    }
}
