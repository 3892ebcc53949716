using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Searching;

/// <summary>Searches one scope for windows of a query.</summary>
/// <param name="Scope">The tracks.</param>
/// <param name="Detector">Loads the model when a stage first needs it; null if there is none to use.</param>
internal sealed record Searcher(Scope Scope, Func<Detector?> Detector)
{
    /// <summary>How many tracks the caller wants to hear of, if that many match.</summary>
    public int WantedTracks { get; init; } = 1;

    /// <summary>From these log odds up, a track is sure.</summary>
    public double SureLogOdds { get; init; } = Thresholds.Sure;

    /// <summary>Hears of each place when it is judged, and again if its odds change. The acceptance rule is fitted on those.</summary>
    public Action<Finding>? OnJudged { get; init; }

    /// <summary>Hears of the track of each stage's best candidate, before any peaks are read.</summary>
    public Action<TrackRef>? OnBestCandidate { get; init; }

    /// <summary>The verdict has the best place in each likely track.</summary>
    public Task<Verdict> SearchAsync(QueryWindow window, SearchPlan plan, CancellationToken cancellation) =>
        new Search(this, window, cancellation).RunAsync(plan);

    public Verifier VerifierFor(QueryWindow window, CancellationToken cancellation) => new(Scope.Catalog.Peaks, window, cancellation);
}
