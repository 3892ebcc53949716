using Afp.Recognition.Matching;
using Afp.Storage;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Follows tracks from window to window. A faint find is kept as a trail and checked in the windows that follow, where
/// its place is known and so needs no luck; once believed, it is traced back through the last half minute to its start.
/// </summary>
internal sealed class Tracker(QueryEngine engine, TrackerPolicy policy) : IDisposable
{
    private const int HistoryWindows = 5;
    private const double FaintestLogOdds = -5;
    private const int MostFaintTrails = 6;

    // What a window's odds gain from not having been picked as the best of a whole catalogue.
    private const double KnownPlaceLogOdds = 2.5;

    // A glance is short, and there are many.
    private const double GlanceExtraLogOdds = 2;
    private const double BetterPlaceRatio = 1.15;

    private readonly Queue<PlacedWindow> _history = new();
    private readonly TrailBook _book = new(policy);
    private long _end;

    public async Task<List<Sighting>> AdvanceAsync(PlacedWindow placed, CancellationToken cancellation)
    {
        try
        {
            await engine.Catalog.ReadAsync(async snapshot =>
            {
                await _book.ForgetRemovedAsync(engine.Catalog, snapshot).ConfigureAwait(false);
                Matcher matcher = engine.MatcherFor(snapshot) with { Filter = policy.Filter, Wanted = policy.Wanted };
                List<Finding> findings = await matcher.SearchAsync(placed.Window, placed.IsGlance ? Effort.Glance : policy.Effort, cancellation).ConfigureAwait(false);
                Dictionary<Trail, Finding> followed = placed.IsGlance ? [] : await FollowAsync(matcher, placed).ConfigureAwait(false);
                foreach (Finding finding in findings.Where(one => one.LogOdds >= (placed.IsGlance ? policy.ConfirmedLogOdds + GlanceExtraLogOdds : FaintestLogOdds)))
                {
                    await TakeUpAsync(matcher, placed, finding, followed).ConfigureAwait(false);
                }

                foreach (Trail trail in _book.Open.Where(trail => trail.Confirmed is null && trail.BestLogOdds >= policy.ConfirmedLogOdds))
                {
                    trail.Confirmed = await engine.DescribeAsync(trail.Track).ConfigureAwait(false);
                }

                return true;
            }).ConfigureAwait(false);
        }
        finally
        {
            Remember(placed);
        }

        _book.Open.RemoveAll(trail => trail.Confirmed is null && trail.RunningLogOdds < FaintestLogOdds);
        _book.Open.RemoveAll(_book.Open.Where(trail => trail.Confirmed is null).OrderByDescending(trail => trail.RunningLogOdds).Skip(MostFaintTrails).ToHashSet().Contains);
        return placed.IsGlance ? _book.Announce() : [.. _book.Close(_end, atEnd: false), .. _book.Announce()];
    }

    public List<Sighting> Finish() => _book.Close(_end, atEnd: true);

    public void Dispose()
    {
        while (_history.TryDequeue(out PlacedWindow? placed))
        {
            placed.Window.Dispose();
        }
    }

    private void Remember(PlacedWindow placed)
    {
        if (placed.IsGlance)
        {
            placed.Window.Dispose();
            return;
        }

        _end = placed.End;
        _history.Enqueue(placed);
        if (_history.Count > HistoryWindows)
        {
            _history.Dequeue().Window.Dispose();
        }
    }

    private async Task<Dictionary<Trail, Finding>> FollowAsync(Matcher matcher, PlacedWindow placed)
    {
        List<Finding> checks = await matcher.VerifierFor(placed.Window).RecheckAsync([.. _book.Open.Select(trail => (trail.Track, trail.Alignment.From(placed.Start)))]).ConfigureAwait(false);
        double newShare = Math.Min(1, (placed.End - _end) / (double)PlacedWindow.HopFrames);
        foreach ((Trail trail, Finding check) in _book.Open.Zip(checks))
        {
            trail.RunningLogOdds = Math.Max(check.LogOdds, Math.Min(trail.RunningLogOdds, 2 * policy.ConfirmedLogOdds) + (newShare * (check.LogOdds + KnownPlaceLogOdds)));
            trail.BestLogOdds = Math.Max(trail.BestLogOdds, trail.RunningLogOdds);
            trail.Alignment = check.LogOdds > FaintestLogOdds ? check.Alignment.From(-placed.Start) : trail.Alignment;
            await trail.TraceAsync(matcher.Peaks, placed).ConfigureAwait(false);
        }

        return _book.Open.Zip(checks).ToDictionary();
    }

    private async Task TakeUpAsync(Matcher matcher, PlacedWindow placed, Finding finding, Dictionary<Trail, Finding> followed)
    {
        Trail[] ofTrack = [.. _book.Open.Where(trail => trail.Track == finding.Track)];
        bool Explains(Trail trail) => placed.IsGlance ? trail.Confirmed is not null && trail.Alignment.QueryFrame(trail.Track.Frames) > placed.Start
            : followed.TryGetValue(trail, out Finding? check) && BetterPlaceRatio * check.Score >= finding.Score && check.Alignment.ReferenceFrame(placed.Window.Frames) <= trail.Track.Frames;
        if (ofTrack.Any(trail => Explains(trail) || (trail.IsAt(finding, placed) && trail.Alignment.HalfBins == finding.Alignment.HalfBins && Math.Abs(trail.Alignment.Tempo - finding.Alignment.Tempo) < 0.004)))
        {
            return;
        }

        finding = finding.LogOdds >= AcceptanceRule.Accepted ? await matcher.VerifierFor(placed.Window).PolishAsync(finding).ConfigureAwait(false) : finding;
        var fresh = new Trail(finding.Track, finding.Alignment.From(-placed.Start), finding.LogOdds);
        long reportedUntil = _book.ReportedUntil(finding.Track);
        foreach (PlacedWindow window in _history.Where(window => window.Start >= reportedUntil && window.Start < placed.Start && fresh.Alignment.ReferenceFrame(window.End) > 0).Append(placed))
        {
            await fresh.TraceAsync(matcher.Peaks, window).ConfigureAwait(false);
        }

        _book.Add(fresh, _history.Count > 0 ? _history.Peek().Start : 0);
    }
}
