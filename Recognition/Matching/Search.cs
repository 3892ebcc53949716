using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>The search of one window, as far as it has got.</summary>
internal sealed class Search(Matcher matcher, QueryWindow window, CancellationToken cancellation)
{
    // How many tracks, beyond those wanted, a stage judges; and how many are kept for later stages.
    private const int SpareFinalists = 3;
    private const int SpareFindings = 8;

    // Below this a pass over the catalogue takes a few milliseconds, and is not worth sharing out.
    private const double LeastSharedHours = 8;

    private readonly Verifier _verifier = matcher.VerifierFor(window);
    private readonly HashSet<int> _denoisedGrids = [];

    public Matcher Matcher => matcher;

    public QueryWindow Window => window;

    public CancellationToken Cancellation => cancellation;

    /// <summary>For a pass over all tracks.</summary>
    public ParallelOptions PassOptions => new() { MaxDegreeOfParallelism = matcher.Hours < LeastSharedHours ? 1 : matcher.Cores.Share, CancellationToken = cancellation };

    /// <summary>The best place in each track so far, likeliest first.</summary>
    public IReadOnlyList<Finding> Findings { get; private set; } = [];

    /// <summary>Every track that any stage has nominated.</summary>
    public HashSet<TrackRef> Contenders { get; } = [];

    /// <summary>Whether a track is sure, and explains more than a corner of the window.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Nominates places, verifies them, and keeps what was found.</summary>
    public async Task RunAsync(SearchStage stage)
    {
        MapKind map = await PrepareMapAsync(stage).ConfigureAwait(false);
        List<Nomination> nominations = await stage.Nominator.NominateAsync(this, map).ConfigureAwait(false);
        if (nominations is [Nomination favourite, ..])
        {
            matcher.OnFavourite?.Invoke(favourite.Track);
        }

        Contenders.UnionWith(nominations.Select(nomination => nomination.Track));
        int finalists = matcher.Wanted + (stage.SurveysRivals ? RivalSurvey.Entrants : SpareFinalists);
        List<Finding> fresh = await _verifier.VerifyAsync(nominations, finalists).ConfigureAwait(false);
        if (stage.SurveysRivals)
        {
            window.Rivals = await new RivalSurvey(this).RunAsync(fresh, map).ConfigureAwait(false);
            fresh = [.. Findings.Concat(fresh).Select(finding => finding.Against(window.Rivals))];
            Findings = [];
        }

        Keep(fresh);
        IsSettled = await HasSureTrackThroughoutAsync().ConfigureAwait(false);
    }

    /// <summary>The tracks that may be nominated, as the sweep reads them.</summary>
    public async Task<SweptTrack[]> SweepableTracksAsync()
    {
        SweptTrack[] tracks = await matcher.Sweepable(matcher.Cores.All).WaitAsync(cancellation).ConfigureAwait(false);
        return matcher.Filter is { } filter ? Array.FindAll(tracks, swept => filter(swept.Track)) : tracks;
    }

    /// <summary>Makes the map that a stage asks for, and returns the one that it gets.</summary>
    private async Task<MapKind> PrepareMapAsync(SearchStage stage)
    {
        if (stage.Map == MapKind.Raw || matcher.Detector() is not { } detector)
        {
            return MapKind.Raw;
        }

        foreach (int grid in stage.Nominator.Guesses(matcher.Cqt).Select(guess => guess.Grid).Distinct().Order())
        {
            if (_denoisedGrids.Add(grid))
            {
                await DenoiseAsync(grid, detector).ConfigureAwait(false);
            }
        }

        return MapKind.Learned;
    }

    // Odds from both maps are better founded than odds from the raw one alone, so they replace them.
    private async Task DenoiseAsync(int grid, Detector detector)
    {
        window.Denoise(grid, detector);
        Place[] places = [.. Findings.Select(finding => finding.Place).Where(place => place.Alignment.Grid == grid)];
        Findings = [.. Findings.Where(finding => finding.Alignment.Grid != grid)];
        Keep(await _verifier.RecheckAsync(places).ConfigureAwait(false));
    }

    private void Keep(List<Finding> fresh)
    {
        if (matcher.Observer is { } observer)
        {
            fresh.ForEach(observer);
        }

        IEnumerable<Finding> likeliestFirst = Findings.Concat(fresh).OrderByDescending(finding => finding.LogOdds);
        Findings = [.. likeliestFirst.DistinctBy(finding => finding.Track.Id).Take(matcher.Wanted + SpareFindings)];
    }

    private async Task<bool> HasSureTrackThroughoutAsync()
    {
        foreach (Finding finding in Findings.TakeWhile(finding => finding.LogOdds >= matcher.SureLogOdds))
        {
            Heard heard = await matcher.HeardAsync(finding.Place, window).ConfigureAwait(false);
            if (!heard.IsCornerOf(window))
            {
                return true;
            }
        }

        return false;
    }
}
