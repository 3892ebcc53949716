using Afp.Recognition;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;
using Afp.Recognition.Verification;
using Afp.Storage;

namespace Afp.Training.Calibrating;

/// <summary>A query to calibrate with.</summary>
/// <param name="Kind">What was done to it.</param>
/// <param name="TrackId">Its track; null if that is not in the catalogue.</param>
/// <param name="Read">Gives its samples, mono and at the catalogue's rate.</param>
internal sealed record TrialQuery(string Kind, string? TrackId, Func<float[]> Read)
{
    /// <summary>The kind of one to which nothing was done.</summary>
    public const string Clean = "clean";

    public static int SampleRate => FingerprintSettings.Default.Cqt.SampleRate;
}

/// <summary>A judged place, and whether it is in the query's track.</summary>
internal sealed record Sample(Observation Observation, bool IsRight)
{
    /// <summary>Whether it is heard too briefly to be given as an answer, whatever its odds.</summary>
    public bool IsMomentary { get; init; }
}

/// <summary>One search, and every place that it judged.</summary>
internal sealed record TrialSearch(string Kind, bool CanMatch, List<Sample> Samples);

/// <summary>Searches a catalogue for queries in the ways that users will: whole and cut short, among all tracks and among few, and with the true one missing.</summary>
internal sealed class TrialSearches(Catalog catalog, Detector? detector, int threads)
{
    private const double LeftOutShare = 0.2;
    private const double CutShare = 0.15;

    // An easy search ends early. Some are run to the end, or the later stages' formulas would never meet a clear match.
    private const double UnsettledShare = 0.25;

    // A place below these log odds is far from being an answer, so the time to see whether it is momentary is saved.
    private const double LikelyLogOdds = -3;

    private const double WindowSeconds = 10.75;
    private const double LongWindowSeconds = 25;
    private const double LongestSeconds = 35;
    private const int MostFewTracks = 200;

    /// <summary>With <paramref name="fewTracks"/>, each query meets only some of the tracks, as in a small catalogue.</summary>
    public async Task<List<TrialSearch>> RunAsync(IEnumerable<TrialQuery> queries, bool fewTracks, CancellationToken cancellation = default)
    {
        List<TrackRecord> tracks = await catalog.Reader.ListAsync(filter: null, cancellation).ConfigureAwait(false);
        Task<TrialSearch> SearchOneAsync((int Index, TrialQuery Item) query, CancellationToken stop) => catalog.Reader.ReadAsync(snapshot =>
        {
            var scope = new Scope(catalog.Reader, snapshot);
            return SearchAsync(query.Item, scope, tracks, fewTracks, Seeds.Random(fewTracks ? 1 : 2, "hearing", query.Index), stop);
        }, stop);

        return await InOrder.MapAsync(queries.Index(), threads, SearchOneAsync, cancellation).ToListAsync(cancellation).ConfigureAwait(false);
    }

    private async Task<TrialSearch> SearchAsync(TrialQuery query, Scope whole, List<TrackRecord> tracks, bool fewTracks, Random random, CancellationToken cancellation)
    {
        TrackRecord? truth = tracks.Find(record => record.Track.Id == query.TrackId);
        bool canMatch = truth is not null && !random.Chance(LeftOutShare);
        double sureLogOdds = random.Chance(UnsettledShare) ? double.PositiveInfinity : Thresholds.Sure;
        Scope scope = fewTracks ? whole.Only([.. Few(tracks, truth, canMatch, random)]) : whole with { Filter = track => canMatch || track != truth?.Ref };
        var judged = new List<Finding>();
        var searcher = new Searcher(scope, () => detector) { SureLogOdds = sureLogOdds, OnJudged = judged.Add };

        using QueryWindow window = QueryWindow.Of(Cut(query.Read(), scope.Cqt.SampleRate, random), scope.Snapshot.Manifest.Settings);
        SearchPlan plan = window.Frames > QueryWindow.MostFrames ? SearchPlan.ForLongWindow(Effort.Normal) : SearchPlan.Normal;
        await searcher.SearchAsync(window, plan, cancellation).ConfigureAwait(false);

        var samples = new List<Sample>();
        foreach (Finding finding in judged)
        {
            bool isMomentary = await IsMomentaryAsync(finding, searcher.VerifierFor(window, cancellation), window).ConfigureAwait(false);
            samples.Add(new Sample(finding.Observation, finding.Track == truth?.Ref) { IsMomentary = isMomentary });
        }

        return new TrialSearch(query.Kind, canMatch, samples);
    }

    private static async Task<bool> IsMomentaryAsync(Finding finding, Verifier verifier, QueryWindow window)
    {
        if (finding.LogOdds < LikelyLogOdds || finding.Alignment.IsUnchanged || window.Frames > QueryWindow.MostFrames)
        {
            return false;
        }

        VerifiedPlace refined = await verifier.RefineAsync(finding.Verified).ConfigureAwait(false);
        Heard heard = await verifier.HeardAsync(refined.Place).ConfigureAwait(false);
        return heard.IsMomentary(refined.Place, window.Frames, window.Settings.Cqt.FramesPerSecond());
    }

    private static ReadOnlyMemory<float> Cut(float[] samples, int sampleRate, Random random)
    {
        // Short of a long window, a long query is searched a window at a time.
        double wholeSeconds = samples.Length < LongWindowSeconds * sampleRate ? WindowSeconds : LongestSeconds;
        double seconds = random.Chance(CutShare) ? random.BetweenLog(1, 8) : wholeSeconds;
        return samples.AsMemory(0, Math.Min(samples.Length, (int)(seconds * sampleRate)));
    }

    private static HashSet<TrackRef> Few(List<TrackRecord> tracks, TrackRecord? truth, bool withTruth, Random random)
    {
        int count = (int)random.BetweenLog(1, MostFewTracks + 1);
        HashSet<TrackRef> few = withTruth ? [truth!.Ref] : [];
        TrackRecord[] others = [.. tracks.Where(record => record != truth)];
        random.Shuffle(others);
        few.UnionWith(others.Take(count - few.Count).Select(record => record.Ref));
        return few;
    }
}
