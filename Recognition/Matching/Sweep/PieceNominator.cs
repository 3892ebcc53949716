using Afp.Fingerprint;
using Afp.Fingerprint.Sweeping;
using Afp.Storage;

namespace Afp.Recognition.Matching.Sweep;

/// <summary>
/// Nominates tracks through which the query jumps or drifts. Each two seconds are swept alone; the tracks that the most
/// of them like are then laid under the query by a <see cref="Route"/> through their best offsets.
/// </summary>
internal sealed class PieceNominator : INominator
{
    public const int ProbeFrames = 128;

    private const int ProbeHopFrames = 96;
    private const int SpareTracks = 4;

    // Every track has some offset this many deviations high, so only what lies above speaks for it.
    private const float ChanceHeight = 3;

    // A larger catalogue would take seconds, so there only the tracks that earlier stages liked are swept.
    private const double LargestSweptHours = 100;

    public IEnumerable<Guess> Guesses(CqtSettings cqt) => [Guess.Unchanged];

    public async Task<List<Nomination>> NominateAsync(Search search, MapKind map)
    {
        ScoreMap scores = search.Window.View(0).Map(map);
        Probe[] probes = [.. Starts(scores.Frames).Select(start => new Probe(start, SweepTable.OfStretch(scores, start, ProbeFrames)))];
        SweptTrack[] tracks = await TracksAsync(search).ConfigureAwait(false);
        var likings = new Liking[tracks.Length];
        Parallel.For(0, tracks.Length, search.PassOptions, index => likings[index] = Sweep(tracks[index], probes));

        var nominations = new List<Nomination>();
        foreach (Liking liking in likings.OrderByDescending(liking => liking.Excess).ThenBy(liking => liking.Track.Id).Take(search.Matcher.Wanted + SpareTracks))
        {
            Route route = await Route.FindAsync(search.Matcher.Catalog.Peaks, liking.Track, liking.Hints, scores).ConfigureAwait(false);

            // A query in one piece is the other stages' to find.
            if (route.Pieces.Count > 1)
            {
                int centreFrame = route.Best.Offset + search.Window.CentreFrame;
                nominations.Add(new Nomination(liking.Track, centreFrame, Guess.Unchanged, Votes: 1) { Pieces = route.Pieces });
            }
        }

        return nominations;
    }

    private static IEnumerable<int> Starts(int frames)
    {
        int last = frames - ProbeFrames;
        int gaps = Math.Max(1, (int)Math.Round(last / (double)ProbeHopFrames));
        return Enumerable.Range(0, gaps + 1).Select(index => index * last / gaps);
    }

    private static async Task<SweptTrack[]> TracksAsync(Search search)
    {
        SweptTrack[] tracks = await search.SweepableTracksAsync().ConfigureAwait(false);
        if (search.Matcher.AffordsManySweeps(LargestSweptHours))
        {
            return tracks;
        }

        return Array.FindAll(tracks, swept => search.Contenders.Contains(swept.Track));
    }

    private static Liking Sweep(SweptTrack swept, Probe[] probes)
    {
        var hints = new Piece[probes.Length];
        float excess = 0;
        for (int i = 0; i < probes.Length; i++)
        {
            (int start, SweepTable table) = probes[i];
            SweepHit hit = SweepScanner.Scan(table, swept.Peaks).MaxBy(hit => hit.Height);
            hints[i] = new Piece(start, start + ProbeFrames, hit.Frame - start);
            excess += Math.Max(0, hit.Height - ChanceHeight);
        }

        return new Liking(swept.Track, hints, excess);
    }

    private sealed record Probe(int Start, SweepTable Table);

    /// <summary>Where in a track each probe fits best, and by how much they beat chance together.</summary>
    private sealed record Liking(TrackRef Track, Piece[] Hints, float Excess);
}
