using Afp.Recognition.Judging;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Works out what one window does to the hypotheses. A read of the catalogue starts again if a writer gets in its way, so
/// this changes only its own copy of the hypotheses, and the tracker takes that once the read has succeeded.
/// </summary>
/// <param name="engine">Describes tracks.</param>
/// <param name="searcher">Searches the snapshot that is being read.</param>
/// <param name="policy">What to search for, and when to believe it.</param>
/// <param name="history">The windows before this one, oldest first.</param>
/// <param name="earlier">The hypotheses before this window. They are left as they are.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class WindowUpdate(
    QueryEngine engine, Searcher searcher, TrackerPolicy policy, IReadOnlyList<PlacedWindow> history, Hypotheses earlier, CancellationToken cancellation)
{
    // Another place in a track that is being followed must score this many times as much to be taken up.
    private const double BetterPlaceRatio = 1.15;

    // A hypothesis that has gone unheard for longer does not explain the end of a window.
    private const int RecentFrames = 96;

    private readonly Hypotheses _hypotheses = earlier.Copy();

    // What each open hypothesis scored at its known place in this window.
    private Dictionary<Hypothesis, Finding> _checks = [];
    private int _started;

    /// <summary>The hypotheses after the next window.</summary>
    public async Task<Hypotheses> AdvanceAsync(PlacedWindow placed)
    {
        await _hypotheses.FollowCatalogAsync(engine.Catalog, searcher.Scope.Snapshot, cancellation).ConfigureAwait(false);
        SearchPlan plan = placed.IsPreview ? SearchPlan.Preview : policy.Plan;
        Verdict verdict = await searcher.SearchAsync(placed.Window, plan, cancellation).ConfigureAwait(false);
        if (!placed.IsPreview)
        {
            await FollowAsync(placed, verdict.Judge).ConfigureAwait(false);
        }

        double leastLogOdds = placed.IsPreview ? policy.ConfirmedLogOdds + Thresholds.PreviewPenalty : Thresholds.WorthFollowing;
        foreach (Finding finding in verdict.Findings.Where(finding => finding.LogOdds >= leastLogOdds))
        {
            await TakeUpAsync(placed, finding).ConfigureAwait(false);
        }

        await ConfirmAsync().ConfigureAwait(false);
        if (!placed.IsPreview)
        {
            await FillAllGapsAsync(placed, verdict.Judge).ConfigureAwait(false);
        }

        return _hypotheses;
    }

    /// <summary>The hypotheses after the latest windows have been searched again, joined into one.</summary>
    public async Task<Hypotheses> SearchLongWindowAsync(PlacedWindow joined)
    {
        Verdict verdict = await searcher.SearchAsync(joined.Window, policy.LongWindowPlan, cancellation).ConfigureAwait(false);
        foreach (Finding finding in verdict.Findings.Where(finding => finding.LogOdds >= Thresholds.WorthFollowing))
        {
            // The same audio has been heard already, so its odds replace those of the hypotheses that it started.
            _hypotheses.DropUnconfirmed(finding.Track);
            await StartHypothesisAsync(joined, finding).ConfigureAwait(false);
        }

        await ConfirmAsync().ConfigureAwait(false);
        return _hypotheses;
    }

    /// <summary>Whether a hypothesis of the finding's track makes the finding no news.</summary>
    private static bool Explains(Hypothesis play, Finding? check, Finding finding, PlacedWindow placed)
    {
        if (play.IsAt(finding, placed))
        {
            return true;
        }

        if (placed.IsPreview)
        {
            bool isStillPlaying = play.Alignment.QueryFrame(play.Track.Frames) > placed.Start;
            return play.Confirmed is not null && isStillPlaying;
        }

        if (check is null)
        {
            return false;
        }

        bool fitsAsWell = BetterPlaceRatio * check.Verified.Score >= finding.Verified.Score;
        bool outlastsWindow = check.Alignment.ReferenceFrame(placed.Window.Frames) <= play.Track.Frames;
        bool isHeardLate = play.Heard.End > placed.End - RecentFrames;
        return fitsAsWell && outlastsWindow && isHeardLate;
    }

    private async Task FillAllGapsAsync(PlacedWindow placed, Judge judge)
    {
        int startedBefore = _started;
        IEnumerable<Hypothesis> believed = _hypotheses.Open.Where(play => play.Confirmed is not null);
        foreach (Hypothesis latest in believed.OrderByDescending(play => play.Heard.End).DistinctBy(play => play.Track).ToList())
        {
            await FillGapsAsync(placed, judge, latest).ConfigureAwait(false);
        }

        if (_started > startedBefore)
        {
            await ConfirmAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Looks for a believed track again wherever it is not heard in the window. Each find leaves smaller gaps.</summary>
    private async Task FillGapsAsync(PlacedWindow placed, Judge judge, Hypothesis latest)
    {
        var tried = new HashSet<(int Start, int End)>();
        while (Rescan.Gaps(placed, _hypotheses.Open.Where(play => play.Track == latest.Track)).Except(tried).ToList() is [var gap, ..])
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
        bool isKnown = _hypotheses.Open.Any(play => play.Track == finding.Track && Explains(play, _checks.GetValueOrDefault(play), finding, placed));
        if (!isKnown)
        {
            await StartHypothesisAsync(placed, finding).ConfigureAwait(false);
        }
    }

    private async Task ConfirmAsync()
    {
        foreach (Hypothesis play in _hypotheses.Open.Where(play => play.Confirmed is null && play.BestLogOdds >= policy.ConfirmedLogOdds))
        {
            play.Confirmed = await engine.DescribeAsync(play.Track, cancellation).ConfigureAwait(false);
        }

        _hypotheses.Relate();
    }

    /// <summary>Checks each open hypothesis at its known place in this window.</summary>
    private async Task FollowAsync(PlacedWindow placed, Judge judge)
    {
        Place[] places = [.. _hypotheses.Open.Select(play => play.PlaceIn(placed))];
        List<Finding> checks = await RecheckAsync(placed, judge, places).ConfigureAwait(false);

        // The last window of an input overlaps the one before by more than usual, and what was heard already must not count twice.
        long heardUntil = history.Count > 0 ? history[^1].End : 0;
        double newShare = Math.Min(1, (placed.End - heardUntil) / (double)PlacedWindow.HopFrames);
        foreach ((Hypothesis play, Finding check) in _hypotheses.Open.Zip(checks))
        {
            // Capped, so that a long play does not carry a hypothesis far past its end.
            double carried = Math.Min(play.RunningLogOdds, Math.Max(2 * policy.ConfirmedLogOdds, Thresholds.Sure));
            play.RunningLogOdds = Math.Max(check.LogOdds, carried + (newShare * (check.LogOdds + Thresholds.KnownPlaceBonus)));
            play.BestLogOdds = Math.Max(play.BestLogOdds, play.RunningLogOdds);
            if (check.LogOdds > Thresholds.WorthFollowing)
            {
                play.Alignment = check.Alignment.From(-placed.Start);
            }

            await play.TraceAsync(engine.Catalog.Peaks, placed, cancellation).ConfigureAwait(false);
        }

        _checks = _hypotheses.Open.Zip(checks).ToDictionary();
    }

    private async Task<List<Finding>> RecheckAsync(PlacedWindow placed, Judge judge, Place[] places)
    {
        List<VerifiedPlace> verified = await searcher.VerifierFor(placed.Window, cancellation).RecheckAsync(places).ConfigureAwait(false);
        return verified.ConvertAll(judge.Assess);
    }

    private async Task StartHypothesisAsync(PlacedWindow placed, Finding finding)
    {
        if (finding.IsAccepted)
        {
            Verifier verifier = searcher.VerifierFor(placed.Window, cancellation);
            finding = finding with { Verified = await verifier.RefineAsync(finding.Verified).ConfigureAwait(false) };
        }

        var play = new Hypothesis(finding.Track, finding.Alignment.From(-placed.Start), finding.LogOdds);
        long reportedUntil = _hypotheses.ReportedUntil(finding.Track);
        bool MayHoldIt(PlacedWindow past) => past.Start >= reportedUntil && past.Start < placed.Start && play.Alignment.ReferenceFrame(past.End) > 0;
        foreach (PlacedWindow window in history.Where(MayHoldIt).Append(placed))
        {
            await play.TraceAsync(engine.Catalog.Peaks, window, cancellation).ConfigureAwait(false);
        }

        long historyStart = history.Count > 0 ? history[0].Start : 0;
        _hypotheses.Add(play, historyStart);
        _started++;
    }
}
