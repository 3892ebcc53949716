using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Searching;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Follows tracks from window to window. A faint find is kept as a trail and checked in the windows that follow, where
/// its place is known and so needs no luck; once believed, it is traced back through the last half minute to its start.
/// </summary>
internal sealed class Tracker(QueryEngine engine, TrackerPolicy policy) : IDisposable
{
    private const int HistoryWindows = 5;

    // A long look joins this many windows, which is 35 s, and the next one is due after this many more.
    private const int LongLookWindows = 4;
    private const int LongLookHopWindows = 3;

    private readonly Queue<PlacedWindow> _history = new();
    private TrailBook _book = new(policy);
    private long _end;
    private int _unexplainedWindows;

    /// <summary>Takes the next window, which it then owns, and returns the occurrences that have ended or are to be announced.</summary>
    public async Task<List<Sighting>> AdvanceAsync(PlacedWindow placed, CancellationToken cancellation)
    {
        try
        {
            _book = await ReadAsync(update => update.AdvanceAsync(placed), cancellation).ConfigureAwait(false);
        }
        finally
        {
            Remember(placed);
        }

        if (_unexplainedWindows >= LongLookWindows)
        {
            await LookLongAsync(cancellation).ConfigureAwait(false);
        }

        _book.DropFaintTrails(Thresholds.WorthFollowing);
        List<Sighting> ended = placed.IsGlance ? [] : _book.Close(_end, atEnd: false);
        return [.. ended, .. _book.Announce()];
    }

    /// <summary>Ends what is still playing.</summary>
    public async Task<List<Sighting>> FinishAsync(CancellationToken cancellation)
    {
        if (_unexplainedWindows > LongLookWindows - LongLookHopWindows)
        {
            await LookLongAsync(cancellation).ConfigureAwait(false);
        }

        return _book.Close(_end, atEnd: true);
    }

    public void Dispose()
    {
        while (_history.TryDequeue(out PlacedWindow? placed))
        {
            placed.Window.Dispose();
        }
    }

    private Task<TrailBook> ReadAsync(Func<TrailUpdate, Task<TrailBook>> update, CancellationToken cancellation) => engine.Catalog.ReadAsync(async snapshot =>
    {
        Searcher searcher = await engine.SearcherForAsync(snapshot, policy.Where, cancellation).ConfigureAwait(false);
        searcher = searcher with { WantedTracks = policy.Wanted };
        return await update(new TrailUpdate(engine, searcher, policy, [.. _history], _book, cancellation)).ConfigureAwait(false);
    }, cancellation);

    private async Task LookLongAsync(CancellationToken cancellation)
    {
        PlacedWindow joined = PlacedWindow.Join([.. _history.TakeLast(_unexplainedWindows)]);
        using QueryWindow window = joined.Window;
        _unexplainedWindows = LongLookWindows - LongLookHopWindows;
        _book = await ReadAsync(update => update.LookLongAsync(joined), cancellation).ConfigureAwait(false);
    }

    private void Remember(PlacedWindow placed)
    {
        if (placed.IsGlance)
        {
            placed.Window.Dispose();
            return;
        }

        bool isExplained = _book.Open.Any(trail => trail.BestLogOdds >= Math.Max(policy.ConfirmedLogOdds, Thresholds.Sure) && trail.Heard.End > placed.Start);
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
