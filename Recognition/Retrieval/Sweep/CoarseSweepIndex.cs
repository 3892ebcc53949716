using Afp.Fingerprint.Sweeping;
using Afp.Recognition.Queries;
using Afp.Storage.Parts;

namespace Afp.Recognition.Retrieval.Sweep;

/// <summary>A sweep in steps of half a second. 32 guesses cost about what the full sweep does for one.</summary>
internal sealed class CoarseSweepIndex : ICandidateIndex
{
    /// <summary>A second and a half. A shorter window has too few steps to tell places apart.</summary>
    public const int ShortestFrames = 3 * CoarsePeaks.ColumnFrames;

    /// <summary>Six seconds. In a window this long, quads find little that this index misses.</summary>
    public const int AmpleFrames = 12 * CoarsePeaks.ColumnFrames;

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        TrackPart<SweepPeaks>[] tracks = await scope.ReadAsync(SweepPeaksKind.Instance, cancellation).ConfigureAwait(false);
        var shortlist = new Shortlist(query.Budget.Places);
        using BlurredMap onBins = Blur(query.Window.View(0), query.Map);
        using BlurredMap betweenBins = Blur(query.Window.View(1), query.Map);
        CoarseLane LaneOf(Guess guess) => new(guess.Grid == 0 ? onBins : betweenBins, guess.Tempo, guess.BinShift);

        // A table is as long as its fastest guess needs, so like tempos share one.
        foreach (Guess[] band in query.Guesses.OrderBy(guess => guess.Tempo).Chunk(CoarseTable.LaneCount))
        {
            using var table = new CoarseTable(Array.ConvertAll(band, LaneOf));
            Parallel.ForEach(tracks, scope.PassOptions(cancellation), track =>
            {
                foreach (CoarseHit hit in table.Scan(track.Part.Coarse))
                {
                    shortlist.Offer(new Candidate(track.Track, hit.CentreFrame, band[hit.Lane], hit.Sum) { ReachFrames = CoarsePeaks.ColumnFrames });
                }
            });
        }

        return shortlist.Finish();
    }

    private static BlurredMap Blur(QueryView view, MapKind map) => new(view.RawMap, view.Map(map));
}
