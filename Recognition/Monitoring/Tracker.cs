using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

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
    private const double FaintestLogOdds = -5;

    // What a window's odds gain from not having been picked as the best of a whole catalogue.
    private const double KnownPlaceLogOdds = 2.5;

    // A glance is short, and there are many.
    private const double GlanceExtraLogOdds = 2;

    // Another place in a track that is being followed must score this many times as much to be taken up.
    private const double BetterPlaceRatio = 1.15;

    // A trail that has gone unheard for longer does not explain the end of a window.
    private const int RecentFrames = 96;

    private readonly Queue<PlacedWindow> _history = new();
    private readonly TrailBook _book = new(policy);
    private long _end;
    private int _unexplainedWindows;
    private int _trailsStarted;

    /// <summary>Takes the next window, which it then owns, and returns the occurrences that have ended or are to be announced.</summary>
    public async Task<List<Sighting>> AdvanceAsync(PlacedWindow placed, CancellationToken cancellation)
    {
        try
        {
            await engine.Catalog.ReadAsync(async snapshot =>
            {
                await ExamineAsync(placed, snapshot, cancellation).ConfigureAwait(false);
                return true;
            }).ConfigureAwait(false);
        }
        finally
        {
            Remember(placed);
        }

        if (_unexplainedWindows >= LongLookWindows)
        {
            await LookLongAsync(cancellation).ConfigureAwait(false);
        }

        _book.DropFaintTrails(FaintestLogOdds);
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

    /// <summary>Whether a trail of the finding's track makes the finding no news.</summary>
    private static bool Explains(Trail trail, Finding? check, Finding finding, PlacedWindow placed)
    {
        if (trail.IsAt(finding, placed))
        {
            return true;
        }

        if (placed.IsGlance)
        {
            bool isStillPlaying = trail.Alignment.QueryFrame(trail.Track.Frames) > placed.Start;
            return trail.Confirmed is not null && isStillPlaying;
        }

        if (check is null)
        {
            return false;
        }

        bool fitsAsWell = BetterPlaceRatio * check.Score >= finding.Score;
        bool outlastsWindow = check.Alignment.ReferenceFrame(placed.Window.Frames) <= trail.Track.Frames;
        bool isHeardLate = trail.Heard.End > placed.End - RecentFrames;
        return fitsAsWell && outlastsWindow && isHeardLate;
    }

    private async Task ExamineAsync(PlacedWindow placed, Snapshot snapshot, CancellationToken cancellation)
    {
        await _book.ForgetRemovedAsync(engine.Catalog, snapshot).ConfigureAwait(false);
        Matcher matcher = await MatcherForAsync(snapshot).ConfigureAwait(false);
        SearchPlan plan = placed.IsGlance ? SearchPlan.Glance : policy.Plan;
        IReadOnlyList<Finding> findings = await matcher.SearchAsync(placed.Window, plan, cancellation).ConfigureAwait(false);
        Dictionary<Trail, Finding> checks = placed.IsGlance ? [] : await FollowAsync(matcher, placed).ConfigureAwait(false);

        double leastLogOdds = placed.IsGlance ? policy.ConfirmedLogOdds + GlanceExtraLogOdds : FaintestLogOdds;
        foreach (Finding finding in findings.Where(finding => finding.LogOdds >= leastLogOdds))
        {
            await TakeUpAsync(matcher, placed, finding, checks).ConfigureAwait(false);
        }

        await ConfirmAsync().ConfigureAwait(false);
        if (placed.IsGlance)
        {
            return;
        }

        int trailsBefore = _trailsStarted;
        foreach (Trail latest in _book.Open.Where(trail => trail.Confirmed is not null).OrderByDescending(trail => trail.Heard.End).DistinctBy(trail => trail.Track).ToList())
        {
            await FillGapsAsync(matcher, placed, latest, checks).ConfigureAwait(false);
        }

        if (_trailsStarted > trailsBefore)
        {
            await ConfirmAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Looks for a believed track again wherever it is not heard in the window. Each find leaves smaller gaps.</summary>
    private async Task FillGapsAsync(Matcher matcher, PlacedWindow placed, Trail latest, Dictionary<Trail, Finding> checks)
    {
        var tried = new HashSet<(int Start, int End)>();
        while (Rescan.Gaps(placed, _book.Open.Where(trail => trail.Track == latest.Track)).Except(tried).ToList() is [var gap, ..])
        {
            tried.Add(gap);
            Place place = await Rescan.BestPlaceAsync(matcher.Catalog.Peaks, placed.Window, latest.PlaceIn(placed), gap).ConfigureAwait(false);
            if (await matcher.VerifierFor(placed.Window).RecheckAsync([place]).ConfigureAwait(false) is [{ IsAccepted: true } finding])
            {
                await TakeUpAsync(matcher, placed, finding, checks).ConfigureAwait(false);
            }
        }
    }

    private async Task TakeUpAsync(Matcher matcher, PlacedWindow placed, Finding finding, Dictionary<Trail, Finding> checks)
    {
        bool isKnown = _book.Open.Any(trail => trail.Track == finding.Track && Explains(trail, checks.GetValueOrDefault(trail), finding, placed));
        if (!isKnown)
        {
            await StartTrailAsync(matcher, placed, finding).ConfigureAwait(false);
        }
    }

    /// <summary>Searches the latest windows as one, and starts a trail from what that finds.</summary>
    private async Task LookLongAsync(CancellationToken cancellation)
    {
        PlacedWindow[] parts = [.. _history.TakeLast(_unexplainedWindows)];
        _unexplainedWindows = LongLookWindows - LongLookHopWindows;
        PlacedWindow joined = PlacedWindow.Join(parts);
        using QueryWindow window = joined.Window;
        await engine.Catalog.ReadAsync(async snapshot =>
        {
            Matcher matcher = await MatcherForAsync(snapshot).ConfigureAwait(false);
            IReadOnlyList<Finding> findings = await matcher.SearchAsync(window, policy.LongLook, cancellation).ConfigureAwait(false);
            foreach (Finding finding in findings.Where(finding => finding.LogOdds >= FaintestLogOdds))
            {
                // The same audio has been heard already, so its odds replace those of the trails that it started.
                _book.DropUnconfirmed(finding.Track);
                await StartTrailAsync(matcher, joined, finding).ConfigureAwait(false);
            }

            await ConfirmAsync().ConfigureAwait(false);
            return true;
        }).ConfigureAwait(false);
    }

    private async Task<Matcher> MatcherForAsync(Snapshot snapshot)
    {
        Matcher matcher = await engine.MatcherForAsync(snapshot, policy.Where).ConfigureAwait(false);
        return matcher with { Wanted = policy.Wanted };
    }

    private async Task ConfirmAsync()
    {
        foreach (Trail trail in _book.Open.Where(trail => trail.Confirmed is null && trail.BestLogOdds >= policy.ConfirmedLogOdds))
        {
            trail.Confirmed = await engine.DescribeAsync(trail.Track).ConfigureAwait(false);
        }

        _book.Relate();
    }

    /// <summary>Checks each open trail at its known place in this window, and returns what was found there.</summary>
    private async Task<Dictionary<Trail, Finding>> FollowAsync(Matcher matcher, PlacedWindow placed)
    {
        Place[] places = [.. _book.Open.Select(trail => trail.PlaceIn(placed))];
        List<Finding> checks = await matcher.VerifierFor(placed.Window).RecheckAsync(places).ConfigureAwait(false);

        // The last window of an input overlaps the one before by more than usual, and what was heard already must not count twice.
        double newShare = Math.Min(1, (placed.End - _end) / (double)PlacedWindow.HopFrames);
        foreach ((Trail trail, Finding check) in _book.Open.Zip(checks))
        {
            // Capped, so that a long play does not carry a trail far past its end.
            double carried = Math.Min(trail.RunningLogOdds, Math.Max(2 * policy.ConfirmedLogOdds, AcceptanceRule.Sure));
            trail.RunningLogOdds = Math.Max(check.LogOdds, carried + (newShare * (check.LogOdds + KnownPlaceLogOdds)));
            trail.BestLogOdds = Math.Max(trail.BestLogOdds, trail.RunningLogOdds);
            if (check.LogOdds > FaintestLogOdds)
            {
                trail.Alignment = check.Alignment.From(-placed.Start);
            }

            await trail.TraceAsync(matcher.Catalog.Peaks, placed).ConfigureAwait(false);
        }

        return _book.Open.Zip(checks).ToDictionary();
    }

    private async Task StartTrailAsync(Matcher matcher, PlacedWindow placed, Finding finding)
    {
        if (finding.IsAccepted)
        {
            finding = await matcher.PolishAsync(finding, placed.Window).ConfigureAwait(false);
        }

        var trail = new Trail(finding.Track, finding.Alignment.From(-placed.Start), finding.LogOdds);
        long reportedUntil = _book.ReportedUntil(finding.Track);
        bool MayHoldIt(PlacedWindow earlier) => earlier.Start >= reportedUntil && earlier.Start < placed.Start && trail.Alignment.ReferenceFrame(earlier.End) > 0;
        foreach (PlacedWindow window in _history.Where(MayHoldIt).Append(placed))
        {
            await trail.TraceAsync(matcher.Catalog.Peaks, window).ConfigureAwait(false);
        }

        long historyStart = _history.Count > 0 ? _history.Peek().Start : 0;
        _book.Add(trail, historyStart);
        _trailsStarted++;
    }

    private void Remember(PlacedWindow placed)
    {
        if (placed.IsGlance)
        {
            placed.Window.Dispose();
            return;
        }

        bool isExplained = _book.Open.Any(trail => trail.BestLogOdds >= Math.Max(policy.ConfirmedLogOdds, AcceptanceRule.Sure) && trail.Heard.End > placed.Start);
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
