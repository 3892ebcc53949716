using Afp.Fingerprint;
using Afp.Fingerprint.Sweeping;
using Afp.Storage;

namespace Afp.Recognition.Matching.Sweep;

/// <summary>Nominates by scoring the query's map at every place in the catalogue. Each guess costs a pass over all of it.</summary>
internal sealed class SweepNominator(Func<CqtSettings, IEnumerable<Guess>> guesses) : INominator
{
    private const float VotesPerDeviation = 1000;

    public required PlaceBudget Places { get; init; }

    public IEnumerable<Guess> Guesses(CqtSettings cqt) => guesses(cqt);

    public async Task<List<Nomination>> NominateAsync(Search search, MapKind map)
    {
        Matcher matcher = search.Matcher;
        SweptTrack[] tracks = await search.SweepableTracksAsync().ConfigureAwait(false);
        var shortlist = new Shortlist(Places.For(matcher));
        foreach (Guess guess in guesses(matcher.Cqt))
        {
            var table = new SweepTable(search.Window.View(guess.Grid).Map(map), guess.Tempo, guess.BinShift);
            var pass = new Pass(table, guess, CentreFrames: (int)Math.Round(search.Window.CentreFrame * guess.Tempo));
            Parallel.ForEach(tracks, search.PassOptions, swept => pass.Sweep(swept, shortlist));
        }

        return shortlist.Best();
    }

    private sealed record Pass(SweepTable Table, Guess Guess, int CentreFrames)
    {
        public void Sweep(SweptTrack swept, Shortlist shortlist)
        {
            foreach (SweepHit hit in SweepScanner.Scan(Table, swept.Peaks))
            {
                shortlist.Offer(new Nomination(swept.Track, hit.Frame + CentreFrames, Guess, (int)(VotesPerDeviation * hit.Height)));
            }
        }
    }
}
