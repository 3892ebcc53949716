using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Searching;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Follows tracks from window to window. A faint find is kept as a hypothesis and checked in the windows that follow, where
/// its place is known and so needs no luck; once believed, it is traced back through the last half minute to its start.
/// </summary>
internal sealed class Tracker(QueryEngine engine, TrackerPolicy policy) : IDisposable
{
    private const int HistoryWindows = 5;

    // A long window joins this many windows, which is 35 s, and the next one is due after this many more.
    private const int JoinedWindows = 4;
    private const int JoinedHopWindows = 3;

    private readonly Queue<PlacedWindow> _history = new();
    private Hypotheses _hypotheses = new(policy);
    private long _end;
    private int _unexplainedWindows;

    /// <summary>Takes the next window, which it then owns, and returns the occurrences that have ended or are to be announced.</summary>
    public async Task<List<Sighting>> AdvanceAsync(PlacedWindow placed, CancellationToken cancellation)
    {
        try
        {
            _hypotheses = await ReadAsync(update => update.AdvanceAsync(placed), cancellation).ConfigureAwait(false);
        }
        finally
        {
            Remember(placed);
        }

        if (_unexplainedWindows >= JoinedWindows)
        {
            await SearchLongWindowAsync(cancellation).ConfigureAwait(false);
        }

        _hypotheses.DropFaint(Thresholds.WorthFollowing);
        List<Sighting> ended = placed.IsPreview ? [] : _hypotheses.Close(_end, atEnd: false);
        return [.. ended, .. _hypotheses.Announce()];
    }

    /// <summary>Ends what is still playing.</summary>
    public async Task<List<Sighting>> FinishAsync(CancellationToken cancellation)
    {
        if (_unexplainedWindows > JoinedWindows - JoinedHopWindows)
        {
            await SearchLongWindowAsync(cancellation).ConfigureAwait(false);
        }

        return _hypotheses.Close(_end, atEnd: true);
    }

    public void Dispose()
    {
        while (_history.TryDequeue(out PlacedWindow? placed))
        {
            placed.Window.Dispose();
        }
    }

    private Task<Hypotheses> ReadAsync(Func<WindowUpdate, Task<Hypotheses>> update, CancellationToken cancellation) => engine.Catalog.ReadAsync(async snapshot =>
    {
        CancellationToken stop = policy.IsMonitor ? CancellationToken.None : cancellation;
        Searcher searcher = await engine.SearcherForAsync(snapshot, policy.Request.Where, stop).ConfigureAwait(false);
        searcher = searcher with { WantedTracks = policy.Wanted };
        return await update(new WindowUpdate(engine, searcher, policy, [.. _history], _hypotheses, stop)).ConfigureAwait(false);
    }, cancellation);

    private async Task SearchLongWindowAsync(CancellationToken cancellation)
    {
        PlacedWindow joined = PlacedWindow.Join([.. _history.TakeLast(_unexplainedWindows)]);
        using QueryWindow window = joined.Window;
        _unexplainedWindows = JoinedWindows - JoinedHopWindows;
        _hypotheses = await ReadAsync(update => update.SearchLongWindowAsync(joined), cancellation).ConfigureAwait(false);
    }

    private void Remember(PlacedWindow placed)
    {
        if (placed.IsPreview)
        {
            placed.Window.Dispose();
            return;
        }

        double sureLogOdds = Math.Max(policy.ConfirmedLogOdds, Thresholds.Sure);
        bool isExplained = _hypotheses.Open.Any(play => play.BestLogOdds >= sureLogOdds && play.Heard.End > placed.Start);
        _unexplainedWindows = isExplained ? 0 : _unexplainedWindows + 1;
        _end = placed.End;
        placed.Window.KeepOnlyMaps();
        _history.Enqueue(placed);
        if (_history.Count > HistoryWindows)
        {
            _history.Dequeue().Window.Dispose();
        }
    }
}
