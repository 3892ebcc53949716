using Afp.Fingerprint;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>Searches one snapshot of a catalogue for windows of a query.</summary>
/// <param name="Catalog">Where the tracks' peaks are read.</param>
/// <param name="Snapshot">The index.</param>
/// <param name="Detector">Loads the model when a stage first needs it; null if there is none to use.</param>
internal sealed record Matcher(CatalogReader Catalog, Snapshot Snapshot, Func<Detector?> Detector)
{
    private const int ManySweeps = 25;

    /// <summary>How many tracks the caller wants to hear of, if that many match.</summary>
    public int Wanted { get; init; } = 1;

    /// <summary>Tracks that fail this are never nominated.</summary>
    public Func<TrackRef, bool>? Filter { get; init; }

    /// <summary>How much music is searched.</summary>
    public double Hours { get; init; } = Snapshot.Hours;

    /// <summary>Reads at least the tracks that pass the filter, on so many threads, as the sweep needs them.</summary>
    public Func<int, Task<SweptTrack[]>> Sweepable { get; init; } = threads => Catalog.Sweepable.ReadAsync(Snapshot, threads);

    /// <summary>From these log odds up a track is sure.</summary>
    public double SureLogOdds { get; init; } = AcceptanceRule.Sure;

    public Cores Cores { get; init; } = new(1);

    /// <summary>Hears of every judged place; the acceptance rule is fitted on them.</summary>
    public Action<Finding>? Observer { get; init; }

    /// <summary>Hears of the track that a stage likes best, before any peaks are read.</summary>
    public Action<TrackRef>? OnFavourite { get; init; }

    public CqtSettings Cqt => Snapshot.Manifest.Settings.Cqt;

    /// <summary>
    /// Whether a stage of many sweeps is within its limit. A filter can bring a larger catalogue within it, but only
    /// if those sweeps cost less than the one that it saves, so that narrowing never slows a search.
    /// </summary>
    public bool AffordsManySweeps(double largestHours) => Snapshot.Hours <= largestHours || Hours <= Math.Min(largestHours, Snapshot.Hours / ManySweeps);

    /// <summary>The best place found in each likely track, likeliest first, whether accepted or not.</summary>
    public async Task<IReadOnlyList<Finding>> SearchAsync(QueryWindow window, SearchPlan plan, CancellationToken cancellation)
    {
        // A stream that is down is all zeros, for as long as that lasts.
        if (window.IsSilent)
        {
            return [];
        }

        var search = new Search(this, window, cancellation);
        Cores.Enter();
        try
        {
            // Once the search is settled, most stages no longer apply.
            foreach (SearchStage stage in plan.Stages.Where(stage => stage.AppliesTo(search)))
            {
                cancellation.ThrowIfCancellationRequested();
                await search.RunAsync(stage).ConfigureAwait(false);
            }
        }
        finally
        {
            Cores.Leave();
        }

        return search.Findings;
    }

    public Verifier VerifierFor(QueryWindow window) => new(Catalog.Peaks, window, Hours);

    public Task<Finding> PolishAsync(Finding finding, QueryWindow window) => Polisher.PolishAsync(Catalog.Peaks, window, finding);

    /// <summary>The stretch of the window in which a place's track is heard.</summary>
    public async Task<Heard> HeardAsync(Place place, QueryWindow window)
    {
        var scorer = new PeakScorer();
        await place.ReadPeaksAsync(Catalog.Peaks, window.Frames, scorer.Peaks).ConfigureAwait(false);
        var profile = new EvidenceProfile();
        profile.Add(scorer, window, place.Alignment);
        return profile.Heard;
    }
}
