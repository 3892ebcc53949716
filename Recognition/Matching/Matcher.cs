using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>Searches one snapshot of a catalogue for windows of a query.</summary>
/// <param name="Peaks">Where the tracks' peaks are read.</param>
/// <param name="Snapshot">The index.</param>
/// <param name="Denoiser">Loads the model when a stage first needs it; null if there is none to use.</param>
internal sealed record Matcher(PeakCache Peaks, Snapshot Snapshot, Func<UNetDenoiser?> Denoiser)
{
    /// <summary>How many tracks the caller wants to hear of, if that many match.</summary>
    public int Wanted { get; init; } = 1;

    /// <summary>Tracks that fail this are never nominated.</summary>
    public Func<TrackRef, bool>? Filter { get; init; }

    /// <summary>Hears of every judged place; the acceptance rule is fitted on them.</summary>
    public Action<TrackRef, Observation>? Observer { get; init; }

    public CqtSettings Cqt => Snapshot.Manifest.Settings.Cqt;

    /// <summary>The best place found in each likely track, likeliest first, whether accepted or not.</summary>
    public async Task<IReadOnlyList<Finding>> SearchAsync(QueryWindow window, SearchPlan plan, CancellationToken cancellation)
    {
        var search = new Search(this, window);
        foreach (SearchStage stage in plan.Stages)
        {
            // Once a track is sure, most stages no longer apply.
            if (stage.AppliesTo(search))
            {
                cancellation.ThrowIfCancellationRequested();
                await search.RunAsync(stage).ConfigureAwait(false);
            }
        }

        return search.Findings;
    }

    public Verifier VerifierFor(QueryWindow window) => new(Peaks, window, Snapshot.Hours);

    public Task<Finding> PolishAsync(Finding finding, QueryWindow window) => Polisher.PolishAsync(Peaks, window, finding);
}
