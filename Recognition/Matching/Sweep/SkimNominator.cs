using Afp.Fingerprint;
using Afp.Fingerprint.Skimming;
using Afp.Storage;

namespace Afp.Recognition.Matching.Sweep;

/// <summary>Nominates by the tracks' outlines. It sees only half a second sharp, but 32 guesses cost about what a sweep does for one.</summary>
internal sealed class SkimNominator(Func<CqtSettings, IEnumerable<Guess>> guesses) : INominator
{
    /// <summary>A second and a half. A shorter query has no outline to speak of.</summary>
    public const int ShortestFrames = 3 * Outline.ColumnFrames;

    /// <summary>Six seconds. In a query this long, quads find little that the skim misses.</summary>
    public const int AmpleFrames = 12 * Outline.ColumnFrames;

    public required PlaceBudget Places { get; init; }

    public IEnumerable<Guess> Guesses(CqtSettings cqt) => guesses(cqt);

    public async Task<List<Nomination>> NominateAsync(Search search, MapKind map)
    {
        SweptTrack[] tracks = await search.SweepableTracksAsync().ConfigureAwait(false);
        var shortlist = new Shortlist(Places.For(search.Matcher));
        using BlurredMap onBins = Blur(search.Window.View(0), map);
        using BlurredMap betweenBins = Blur(search.Window.View(1), map);

        // A table is as long as its fastest guess needs, so like tempos share one.
        foreach (Guess[] band in guesses(search.Matcher.Cqt).OrderBy(guess => guess.Tempo).Chunk(SkimTable.LaneCount))
        {
            using var table = new SkimTable(Array.ConvertAll(band, guess => new SkimLane(guess.Grid == 0 ? onBins : betweenBins, guess.Tempo, guess.BinShift)));
            Parallel.ForEach(tracks, search.PassOptions, swept =>
            {
                foreach (SkimHit hit in table.Scan(swept.Peaks.Outline))
                {
                    shortlist.Offer(new Nomination(swept.Track, hit.CentreFrame, band[hit.Lane], hit.Sum) { ReachFrames = Outline.ColumnFrames });
                }
            });
        }

        return shortlist.Best();
    }

    private static BlurredMap Blur(QueryView view, MapKind map) => new(view.RawMap, view.Map(map));
}
