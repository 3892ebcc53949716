using Afp.Recognition.Judging;
using Afp.Recognition.Monitoring;

namespace Afp.Recognition;

/// <summary>Answers a query that is longer than a window, by following tracks through it.</summary>
internal sealed class LongQuery(QueryEngine engine, Request request, FingerprintSettings settings)
{
    /// <summary>The query is <paramref name="head"/>, then <paramref name="rest"/>.</summary>
    public async Task<List<Match>> IdentifyAsync(ReadOnlyMemory<float> head, IAudioSource rest, CancellationToken cancellation)
    {
        var windows = new AudioWindows(rest, settings, head.Span);
        using var tracker = new Tracker(engine, new TrackerPolicy(request, IsMonitor: false));
        List<Sighting> best = [];
        int windowCount = 0;
        while (windows.Next(previews: false) is { } window)
        {
            List<Sighting> ended = await tracker.AdvanceAsync(window, cancellation).ConfigureAwait(false);
            best = Best([.. best, .. ended]);
            windowCount++;
        }

        var matches = new List<Match>();
        foreach (Sighting sighting in Best([.. best, .. await tracker.FinishAsync(cancellation).ConfigureAwait(false)]))
        {
            // Every window is another chance of a false match.
            double logOdds = sighting.LogOdds - Math.Log(windowCount);
            if (logOdds >= request.LeastLogOdds())
            {
                Match match = Units.ToMatch(sighting.Track, sighting.Alignment, logOdds, settings.Cqt);
                matches.Add(match.HeardIn(sighting.Start, sighting.End!.Value, settings.Cqt));
            }
        }

        return matches;
    }

    // Among tracks that are all sure, the one that fits more of the query is first. The bar is doubled, since the number of windows is yet to be taken off.
    private List<Sighting> Best(List<Sighting> sightings) =>
    [
        .. sightings
            .OrderByDescending(sighting => Math.Min(sighting.LogOdds, 2 * Thresholds.Sure))
            .ThenByDescending(sighting => sighting.Score)
            .DistinctBy(sighting => sighting.Track.Id)
            .Take(request.Top),
    ];
}
