using Afp.Recognition.Judging;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Works out what one window does to the trails. A read of the catalogue starts again if a writer gets in its way, so
/// this changes only its own copy of the trails, and the tracker takes that once the read has succeeded.
/// </summary>
/// <param name="engine">Describes tracks.</param>
/// <param name="searcher">Searches the snapshot that is being read.</param>
/// <param name="policy">What to search for, and when to believe it.</param>
/// <param name="history">The windows before this one, oldest first.</param>
/// <param name="earlier">The trails before this window. They are left as they are.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class TrailUpdate(
    QueryEngine engine, Searcher searcher, TrackerPolicy policy, IReadOnlyList<PlacedWindow> history, TrailBook earlier, CancellationToken cancellation)
{
    // Another place in a track that is being followed must score this many times as much to be taken up.
    private const double BetterPlaceRatio = 1.15;

    // A trail that has gone unheard for longer does not explain the end of a window.
    private const int RecentFrames = 96;

    private readonly TrailBook _book = earlier.Copy();

    // What each open trail scored at its known place in this window.
    private Dictionary<Trail, Finding> _checks = [];
    private int _trailsStarted;

    /// <summary>The trails after the next window.</summary>
    public async Task<TrailBook> AdvanceAsync(PlacedWindow placed)
    {
        await _book.FollowCatalogAsync(engine.Catalog, searcher.Scope.Snapshot, cancellation).ConfigureAwait(false);
        SearchPlan plan = placed.IsGlance ? SearchPlan.Preview : policy.Plan;
        Verdict verdict = await searcher.SearchAsync(placed.Window, plan, cancellation).ConfigureAwait(false);
        if (!placed.IsGlance)
        {
            await FollowAsync(placed, verdict.Judge).ConfigureAwait(false);
        }

        double leastLogOdds = placed.IsGlance ? policy.ConfirmedLogOdds + Thresholds.PreviewPenalty : Thresholds.WorthFollowing;
        foreach (Finding finding in verdict.Findings.Where(finding => finding.LogOdds >= leastLogOdds))
        {
            await TakeUpAsync(placed, finding).ConfigureAwait(false);
        }

        await ConfirmAsync().ConfigureAwait(false);
        if (!placed.IsGlance)
        {
            await FillAllGapsAsync(placed, verdict.Judge).ConfigureAwait(false);
        }

        return _book;
    }

    /// <summary>The trails after the latest windows have been searched again, joined into one.</summary>
    public async Task<TrailBook> LookLongAsync(PlacedWindow joined)
    {
        Verdict verdict = await searcher.SearchAsync(joined.Window, policy.LongLook, cancellation).ConfigureAwait(false);
        foreach (Finding finding in verdict.Findings.Where(finding => finding.LogOdds >= Thresholds.WorthFollowing))
        {
            // The same audio has been heard already, so its odds replace those of the trails that it started.
            _book.DropUnconfirmed(finding.Track);
            await StartTrailAsync(joined, finding).ConfigureAwait(false);
        }

        await ConfirmAsync().ConfigureAwait(false);
        return _book;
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

        bool fitsAsWell = BetterPlaceRatio * check.Verified.Score >= finding.Verified.Score;
        bool outlastsWindow = check.Alignment.ReferenceFrame(placed.Window.Frames) <= trail.Track.Frames;
        bool isHeardLate = trail.Heard.End > placed.End - RecentFrames;
        return fitsAsWell && outlastsWindow && isHeardLate;
    }

    private async Task FillAllGapsAsync(PlacedWindow placed, Judge judge)
    {
        int trailsBefore = _trailsStarted;
        IEnumerable<Trail> believed = _book.Open.Where(trail => trail.Confirmed is not null);
        foreach (Trail latest in believed.OrderByDescending(trail => trail.Heard.End).DistinctBy(trail => trail.Track).ToList())
        {
            await FillGapsAsync(placed, judge, latest).ConfigureAwait(false);
        }

        if (_trailsStarted > trailsBefore)
        {
            await ConfirmAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Looks for a believed track again wherever it is not heard in the window. Each find leaves smaller gaps.</summary>
    private async Task FillGapsAsync(PlacedWindow placed, Judge judge, Trail latest)
    {
        var tried = new HashSet<(int Start, int End)>();
        while (Rescan.Gaps(placed, _book.Open.Where(trail => trail.Track == latest.Track)).Except(tried).ToList() is [var gap, ..])
        {
            tried.Add(gap);
            Place place = await Rescan.BestPlaceAsync(engine.Catalog.Peaks, placed.Window, latest.PlaceIn(placed), gap, cancellation).ConfigureAwait(false);
            if (await RecheckAsync(placed, judge, [place]).ConfigureAwait(false) is [{ IsAccepted: true } finding])
            {
                await TakeUpAsync(placed, finding).ConfigureAwait(false);
            }
        }
    }

    private async Task TakeUpAsync(PlacedWindow placed, Finding finding)
    {
        bool isKnown = _book.Open.Any(trail => trail.Track == finding.Track && Explains(trail, _checks.GetValueOrDefault(trail), finding, placed));
        if (!isKnown)
        {
            await StartTrailAsync(placed, finding).ConfigureAwait(false);
        }
    }

    private async Task ConfirmAsync()
    {
        foreach (Trail trail in _book.Open.Where(trail => trail.Confirmed is null && trail.BestLogOdds >= policy.ConfirmedLogOdds))
        {
            trail.Confirmed = await engine.DescribeAsync(trail.Track, cancellation).ConfigureAwait(false);
        }

        _book.Relate();
    }

    /// <summary>Checks each open trail at its known place in this window.</summary>
    private async Task FollowAsync(PlacedWindow placed, Judge judge)
    {
        Place[] places = [.. _book.Open.Select(trail => trail.PlaceIn(placed))];
        List<Finding> checks = await RecheckAsync(placed, judge, places).ConfigureAwait(false);

        // The last window of an input overlaps the one before by more than usual, and what was heard already must not count twice.
        long heardUntil = history.Count > 0 ? history[^1].End : 0;
        double newShare = Math.Min(1, (placed.End - heardUntil) / (double)PlacedWindow.HopFrames);
        foreach ((Trail trail, Finding check) in _book.Open.Zip(checks))
        {
            // Capped, so that a long play does not carry a trail far past its end.
            double carried = Math.Min(trail.RunningLogOdds, Math.Max(2 * policy.ConfirmedLogOdds, Thresholds.Sure));
            trail.RunningLogOdds = Math.Max(check.LogOdds, carried + (newShare * (check.LogOdds + Thresholds.KnownPlaceBonus)));
            trail.BestLogOdds = Math.Max(trail.BestLogOdds, trail.RunningLogOdds);
            if (check.LogOdds > Thresholds.WorthFollowing)
            {
                trail.Alignment = check.Alignment.From(-placed.Start);
            }

            await trail.TraceAsync(engine.Catalog.Peaks, placed, cancellation).ConfigureAwait(false);
        }

        _checks = _book.Open.Zip(checks).ToDictionary();
    }

    private async Task<List<Finding>> RecheckAsync(PlacedWindow placed, Judge judge, Place[] places)
    {
        List<VerifiedPlace> verified = await searcher.VerifierFor(placed.Window, cancellation).RecheckAsync(places).ConfigureAwait(false);
        return verified.ConvertAll(judge.Assess);
    }

    private async Task StartTrailAsync(PlacedWindow placed, Finding finding)
    {
        if (finding.IsAccepted)
        {
            Verifier verifier = searcher.VerifierFor(placed.Window, cancellation);
            finding = finding with { Verified = await verifier.RefineAsync(finding.Verified).ConfigureAwait(false) };
        }

        var trail = new Trail(finding.Track, finding.Alignment.From(-placed.Start), finding.LogOdds);
        long reportedUntil = _book.ReportedUntil(finding.Track);
        bool MayHoldIt(PlacedWindow past) => past.Start >= reportedUntil && past.Start < placed.Start && trail.Alignment.ReferenceFrame(past.End) > 0;
        foreach (PlacedWindow window in history.Where(MayHoldIt).Append(placed))
        {
            await trail.TraceAsync(engine.Catalog.Peaks, window, cancellation).ConfigureAwait(false);
        }

        long historyStart = history.Count > 0 ? history[0].Start : 0;
        _book.Add(trail, historyStart);
        _trailsStarted++;
    }
}
