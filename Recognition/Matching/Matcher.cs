using Afp.Denoiser;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>How far down the cascade a search may go.</summary>
internal enum Effort
{
    /// <summary>Clear sound only, at any speed.</summary>
    Glance,

    /// <summary>Everything, until one track is sure.</summary>
    Full,

    /// <summary>As <see cref="Full"/>, but always through the raw stages, for a second track under the first.</summary>
    Layered,

    /// <summary>Every stage for clear sound, whatever is found.</summary>
    Copies,
}

/// <summary>The cascade for one window of a query: quads nominate, dense verification decides, and the denoiser joins only if nothing is sure.</summary>
internal sealed record Matcher(PeakCache Peaks, Snapshot Snapshot, Func<UNetDenoiser?> Denoiser)
{
    private const int UsualFinalists = 4;

    // Below this clarity the few keys that each combination of tempo and pitch gets would find nothing.
    private const float ClearSound = 0.65f;

    // How many of the raw stages' candidates are judged again on the denoiser's map.
    private const int KeptRawCandidates = 8;

    private readonly SearchStages _stages = new(Snapshot.Manifest.Settings.Cqt, Snapshot.Hours);

    /// <summary>How many tracks the caller wants to hear of, if that many match.</summary>
    public int Wanted { get; init; } = 1;

    /// <summary>Tracks that fail this are never nominated.</summary>
    public Func<TrackRef, bool>? Filter { get; init; }

    /// <summary>Hears of every judged candidate; the acceptance rule is fitted on them.</summary>
    public Action<TrackRef, Observation>? Observer { get; init; }

    public Verifier VerifierFor(QueryWindow window) => new(Peaks, window, Snapshot.Hours);

    /// <summary>The best place found in each likely track, likeliest first, whether accepted or not.</summary>
    public async Task<List<Finding>> SearchAsync(QueryWindow window, Effort effort, CancellationToken cancellation)
    {
        Verifier verifier = VerifierFor(window);
        List<Finding> found = [];
        bool IsSure() => found.Count > 0 && found[0].LogOdds >= AcceptanceRule.Sure;

        async Task RunAsync(SearchStage stage)
        {
            cancellation.ThrowIfCancellationRequested();
            using var nominator = new Nominator(Snapshot, window, stage with { Candidates = Math.Max(stage.Candidates, 8 * Wanted) }, Filter);
            Keep(await verifier.VerifyAsync(await nominator.RunAsync().ConfigureAwait(false), UsualFinalists + Wanted - 1).ConfigureAwait(false));
        }

        void Keep(List<Finding> findings)
        {
            findings.ForEach(finding => Observer?.Invoke(finding.Track, finding.Observation));
            found = [.. found.Concat(findings).OrderByDescending(finding => finding.LogOdds).DistinctBy(finding => finding.Track.Id)];
        }

        bool clearOnly = effort is Effort.Glance or Effort.Copies;
        foreach (SearchStage stage in clearOnly ? [_stages.Quick, _stages.Changed] : (SearchStage[])[_stages.Quick, _stages.Raw, _stages.Changed, _stages.Combined])
        {
            if (stage == _stages.Combined ? !IsSure() && window.View(0).Clarity >= ClearSound : !IsSure() || effort is Effort.Layered or Effort.Copies)
            {
                await RunAsync(stage).ConfigureAwait(false);
            }
        }

        if (IsSure() || clearOnly)
        {
            return found;
        }

        UNetDenoiser? model = Denoiser();
        List<Finding> raw = [.. found.Take(KeptRawCandidates + Wanted)];
        found = model is null ? found : [];
        foreach ((int grid, SearchStage stage) in (ValueTuple<int, SearchStage>[])[(0, _stages.Deep), (1, _stages.Club)])
        {
            if (IsSure())
            {
                break;
            }

            if (model is not null)
            {
                window.View(grid).Denoise(model);
                Keep(await verifier.RecheckAsync([.. raw.Where(finding => finding.Alignment.Grid == grid).Select(finding => (finding.Track, finding.Alignment))]).ConfigureAwait(false));
            }

            await RunAsync(model is null ? stage with { Lens = Lens.Plain } : stage).ConfigureAwait(false);
        }

        return found;
    }
}
