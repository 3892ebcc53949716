using Afp.Denoiser;
using Afp.Recognition.Matching.Acceptance;

namespace Afp.Recognition.Matching;

/// <summary>The search of one window, as far as it has got.</summary>
internal sealed class Search(Matcher matcher, QueryWindow window)
{
    // How many tracks, beyond those wanted, a stage judges; and how many are judged again on the learned map.
    private const int SpareFinalists = 3;
    private const int SpareRawFindings = 8;

    private readonly Verifier _verifier = matcher.VerifierFor(window);
    private readonly HashSet<int> _denoisedGrids = [];
    private Finding[] _rawFindings = [];

    public Matcher Matcher => matcher;

    public QueryWindow Window => window;

    /// <summary>The best place in each track so far, likeliest first.</summary>
    public IReadOnlyList<Finding> Findings { get; private set; } = [];

    public bool IsSure => Findings is [{ LogOdds: >= AcceptanceRule.Sure }, ..];

    /// <summary>Nominates places, verifies them, and keeps what was found.</summary>
    public async Task RunAsync(SearchStage stage)
    {
        MapKind map = await PrepareMapAsync(stage).ConfigureAwait(false);
        List<Nomination> nominations = await stage.Nominator.NominateAsync(this, map).ConfigureAwait(false);
        Keep(await _verifier.VerifyAsync(nominations, matcher.Wanted + SpareFinalists).ConfigureAwait(false));
    }

    /// <summary>Makes the map that a stage asks for, and returns the one that it gets.</summary>
    private async Task<MapKind> PrepareMapAsync(SearchStage stage)
    {
        if (stage.Map == MapKind.Raw || matcher.Denoiser() is not { } model)
        {
            return MapKind.Raw;
        }

        foreach (int grid in stage.Nominator.Guesses(matcher.Cqt).Select(guess => guess.Grid).Distinct().Order())
        {
            await DenoiseAsync(grid, model).ConfigureAwait(false);
        }

        return MapKind.Learned;
    }

    // Odds from both maps are better founded than odds from the raw one alone, and must not be outranked by them. So
    // the raw findings are set aside, and the best come back as their grids are denoised.
    private async Task DenoiseAsync(int grid, UNetDenoiser model)
    {
        if (_denoisedGrids.Count == 0)
        {
            _rawFindings = [.. Findings.Take(matcher.Wanted + SpareRawFindings)];
            Findings = [];
        }

        if (!_denoisedGrids.Add(grid))
        {
            return;
        }

        window.View(grid).Denoise(model);
        Place[] places = [.. _rawFindings.Select(finding => finding.Place).Where(place => place.Alignment.Grid == grid)];
        Keep(await _verifier.RecheckAsync(places).ConfigureAwait(false));
    }

    private void Keep(List<Finding> fresh)
    {
        foreach (Finding finding in fresh)
        {
            matcher.Observer?.Invoke(finding.Track, finding.Observation);
        }

        Findings = [.. Findings.Concat(fresh).OrderByDescending(finding => finding.LogOdds).DistinctBy(finding => finding.Track.Id)];
    }
}
