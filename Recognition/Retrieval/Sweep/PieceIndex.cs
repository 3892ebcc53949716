using Afp.Fingerprint.Sweeping;
using Afp.Recognition.Queries;
using Afp.Storage.Parts;

namespace Afp.Recognition.Retrieval.Sweep;

/// <summary>
/// Finds tracks through which the window jumps or drifts, at their own speed. Each slice of two seconds is swept alone.
/// The tracks that fit the most slices are then laid under the window, by a <see cref="Route"/> through their best offsets.
/// </summary>
internal sealed class PieceIndex : ICandidateIndex
{
    public const int SliceFrames = 128;

    private const int SliceHopFrames = 96;
    private const int SpareTracks = 4;

    // Every track has some offset this many deviations high, so only what lies above speaks for it.
    private const float ChanceHeight = 3;

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        ScoreMap map = query.MapUnder(Guess.Unchanged);
        Slice[] slices = [.. Starts(map.Frames).Select(start => new Slice(start, SweepTable.OfStretch(map, start, SliceFrames)))];
        Scope swept = scope.AffordsManySweeps() ? scope : scope with { Filter = scope.EarlierCandidates.Contains };
        TrackPart<SweepPeaks>[] tracks = await swept.ReadAsync(SweepPeaksKind.Instance, cancellation).ConfigureAwait(false);
        var fits = new TrackFit[tracks.Length];
        Parallel.For(0, tracks.Length, scope.PassOptions(cancellation), index => fits[index] = Sweep(tracks[index], slices));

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

    private static IEnumerable<int> Starts(int frames)
    {
        int last = frames - SliceFrames;
        int gaps = Math.Max(1, (int)Math.Round(last / (double)SliceHopFrames));
        return Enumerable.Range(0, gaps + 1).Select(index => index * last / gaps);
    }

    private static TrackFit Sweep(TrackPart<SweepPeaks> track, Slice[] slices)
    {
        var hints = new Piece[slices.Length];
        float excess = 0;
        for (int i = 0; i < slices.Length; i++)
        {
            (int start, SweepTable table) = slices[i];
            SweepHit hit = SweepScanner.Scan(table, track.Part).MaxBy(hit => hit.Height);
            hints[i] = new Piece(start, start + SliceFrames, hit.Frame - start);
            excess += Math.Max(0, hit.Height - ChanceHeight);
        }

        return new TrackFit(track.Track, hints, excess);
    }

    private sealed record Slice(int Start, SweepTable Table);

    /// <summary>Where in a track each slice fits best, and by how much they beat chance together.</summary>
    private sealed record TrackFit(TrackRef Track, Piece[] Hints, float Excess);
}
