using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Searching;

/// <summary>The search of one window. In each stage, data flows one way: window, candidates, verified places, verdict.</summary>
internal sealed class Search(Searcher searcher, QueryWindow window, CancellationToken cancellation)
{
    // How many tracks, beyond those wanted, are kept for later stages to judge again.
    private const int SpareTracks = 8;

    private readonly Verifier _verifier = searcher.VerifierFor(window, cancellation);
    private readonly HashSet<TrackRef> _candidateTracks = [];
    private readonly HashSet<int> _denoisedGrids = [];
    private Verdict _verdict = new(new Judge(searcher.Scope.Hours), []);

    public async Task<Verdict> RunAsync(SearchPlan plan)
    {
        // A stream that is down is all zeros, for as long as that lasts.
        if (window.IsSilent)
        {
            return _verdict;
        }

        using IDisposable turn = searcher.Scope.Cores.Enter();
        bool isSettled = false;
        foreach (Stage stage in plan.Steps)
        {
            if ((stage.AlwaysRuns || !isSettled) && stage.Suits(new Situation(window, _verdict.Judge)))
            {
                cancellation.ThrowIfCancellationRequested();
                await RunAsync(await PrepareMapAsync(stage).ConfigureAwait(false)).ConfigureAwait(false);
                isSettled = await HasSureTrackAsync().ConfigureAwait(false);
            }
        }

        return _verdict;
    }

    private async Task RunAsync(Stage stage)
    {
        Scope scope = searcher.Scope with { EarlierCandidates = _candidateTracks };
        Candidates candidates = await stage.FindAsync(window, scope, searcher.WantedTracks, cancellation).ConfigureAwait(false);
        Note(candidates);
        VerifiedPlaces verified = await _verifier.VerifyAsync(candidates, searcher.WantedTracks).ConfigureAwait(false);
        Keep(_verdict.Judge.Decide(verified, _verdict.Findings));

        // The detector runs a second time only for a place that may be right.
        IEnumerable<Finding> promising = _verdict.Findings.Where(finding => finding.LogOdds >= Thresholds.WorthDenoising);
        if (promising.Any(finding => window.View(finding.Alignment.Grid).HasBorrowedMap))
        {
            await DenoiseAsync(grid: 1, searcher.Detector()!).ConfigureAwait(false);
        }
    }

    private void Note(Candidates candidates)
    {
        if (candidates.Best is [Candidate best, ..])
        {
            searcher.OnBestCandidate?.Invoke(best.Track);
        }

        _candidateTracks.UnionWith(candidates.Best.Select(candidate => candidate.Track));
    }

    private void Keep(Verdict verdict)
    {
        if (searcher.OnJudged is { } observe)
        {
            verdict.Findings.Except(_verdict.Findings).ToList().ForEach(observe);
        }

        _verdict = verdict.Best(searcher.WantedTracks + SpareTracks);
    }

    /// <summary>Makes the learned map if the stage asks for it. Without a detector, it returns the stage for the raw map.</summary>
    private async Task<Stage> PrepareMapAsync(Stage stage)
    {
        if (stage.Map == MapKind.Raw || searcher.Detector() is not { } detector)
        {
            return stage with { Map = MapKind.Raw };
        }

        Guess[] guesses = [.. stage.Guesses(searcher.Scope.Cqt)];
        foreach (int grid in guesses.Select(guess => guess.Grid).Order())
        {
            await DenoiseAsync(grid, detector).ConfigureAwait(false);
        }

        if (guesses.Any(guess => guess.HasPitchSlack))
        {
            window.View(1).BorrowMap(window.View(0));
        }

        return stage;
    }

    // Odds from both maps are better founded than odds from the raw one alone, so they replace them.
    private async Task DenoiseAsync(int grid, Detector detector)
    {
        if (!_denoisedGrids.Add(grid))
        {
            return;
        }

        window.Denoise(grid, detector.Network);
        ILookup<bool, Finding> byIsOnGrid = _verdict.Findings.ToLookup(finding => finding.Alignment.Grid == grid);
        List<VerifiedPlace> measuredAgain = await _verifier.RecheckAsync([.. byIsOnGrid[true].Select(finding => finding.Place)]).ConfigureAwait(false);
        Judge judge = _verdict.Judge with { Rule = detector.Rule };
        Keep(judge.Decide(new VerifiedPlaces(measuredAgain), earlier: [.. byIsOnGrid[false]]));
    }

    /// <summary>A track that fills under half of the window does not count, since the rest may be another.</summary>
    private async Task<bool> HasSureTrackAsync()
    {
        foreach (Finding finding in _verdict.Findings.TakeWhile(finding => finding.LogOdds >= searcher.SureLogOdds))
        {
            Heard heard = await _verifier.HeardAsync(finding.Place).ConfigureAwait(false);
            if (!heard.IsUnderHalfOf(window))
            {
                return true;
            }
        }

        return false;
    }
}
