using Afp.Fingerprint.Sketching;
using Afp.Recognition.Queries;
using Afp.Storage.Parts.Sketches;

namespace Afp.Recognition.Retrieval.Cascade;

/// <summary>
/// Finds tracks through which the window jumps or drifts, at their own speed. Each slice of two seconds is swept alone, over the
/// tracks in which earlier stages had candidates. The tracks that fit the most slices are then laid under the window, by a
/// <see cref="Route"/> through their best offsets.
/// </summary>
internal sealed class PieceIndex : ICandidateIndex
{
    public const int SliceFrames = 132;

    private const int SliceHopFrames = 96;
    private const int SpareTracks = 4;

    // Every track has some offset this many deviations high, so only what lies above speaks for it.
    private const float ChanceHeight = 3;

    // Below this, a slice says nothing of where it lies.
    private const float LeastHintHeight = 2;

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        ScoreMap map = query.MapUnder(Guess.Unchanged);
        IEnumerable<TrackFit> fits = await SweepAsync(map, scope with { Filter = scope.EarlierCandidates.Contains }, cancellation).ConfigureAwait(false);
        var candidates = new List<Candidate>();
        foreach (TrackFit fit in fits.OrderByDescending(fit => fit.Excess).ThenBy(fit => fit.Track.Id).Take(query.Budget.Tracks + SpareTracks))
        {
            Route route = await Route.FindAsync(scope.Catalog.Peaks, fit.Track, fit.Hints, map, cancellation).ConfigureAwait(false);

            // A window in one piece is for the other indexes to find.
            if (route.Pieces.Count > 1)
            {
                int centreFrame = route.Best.Offset + query.Window.CentreFrame;
                candidates.Add(new Candidate(fit.Track, centreFrame, Guess.Unchanged, Votes: 1) { Pieces = route.Pieces });
            }
        }

        return new Candidates(candidates);
    }

    private static async Task<IEnumerable<TrackFit>> SweepAsync(ScoreMap map, Scope scope, CancellationToken cancellation)
    {
        using var blurred = new BlurredMap(map, map, new Blend(RawShare: 0));
        int columns = SliceFrames / Sketch.Fine.ColumnFrames;
        OffsetTable TableAt(int start) => new(blurred, Sketch.Fine, start + (SliceFrames / 2), columns, Guess.Unchanged.Warp);
        Slice[] slices = [.. Starts(map.Frames).Select(start => new Slice(start, TableAt(start)))];
        var fits = new ConcurrentBag<TrackFit>();
        TrackBatch[] batches = await scope.ReadBatchesAsync(cancellation).ConfigureAwait(false);
        await scope.ForEachAsync(batches, async batch =>
        {
            using Notes notes = await scope.ReadAsync(batch, Sketch.Fine, batch.WholeRanges(Sketch.Fine), cancellation).ConfigureAwait(false);
            foreach ((int place, int track) in batch.Indexes.Index())
            {
                fits.Add(Fit(batch.TrackAt(track), notes[place], slices));
            }
        }, cancellation).ConfigureAwait(false);

        Array.ForEach(slices, slice => slice.Table.Dispose());
        return fits.Where(fit => fit.Hints.Length > 1);
    }

    private static IEnumerable<int> Starts(int frames)
    {
        int last = frames - SliceFrames;
        int gaps = Math.Max(1, (int)Math.Round(last / (double)SliceHopFrames));
        return Enumerable.Range(0, gaps + 1).Select(index => index * last / gaps);
    }

    private static TrackFit Fit(TrackRef track, ReadOnlySpan<byte> notes, Slice[] slices)
    {
        var hints = new List<Piece>();
        var hits = new List<SweepHit>();
        float excess = 0;
        foreach ((int start, SweepTable table) in slices)
        {
            table.Scan(notes, track.Frames, LeastHintHeight, hits);
            if (hits.Count > 0)
            {
                SweepHit best = hits.MaxBy(hit => hit.Height);
                hints.Add(new Piece(start, start + SliceFrames, best.CentreFrame - (SliceFrames / 2) - start));
                excess += Math.Max(0, best.Height - ChanceHeight);
            }
        }

        return new TrackFit(track, [.. hints], excess);
    }

    private sealed record Slice(int Start, SweepTable Table);

    /// <summary>Where in a track each slice fits best, and by how much they beat chance together.</summary>
    private sealed record TrackFit(TrackRef Track, Piece[] Hints, float Excess);
}
