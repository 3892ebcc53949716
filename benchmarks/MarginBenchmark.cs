using Afp.Audio;
using Afp.Benchmarks.Support;
using Afp.Recognition;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval.Cascade;
using Afp.Recognition.Searching;
using Afp.Storage;
using Afp.Training;

namespace Afp.Benchmarks;

/// <summary>Compares models by <see cref="Contest.Margin"/> on real music, which needs no acceptance rule.</summary>
internal static class MarginBenchmark
{
    private static readonly string[] Conditions = ["crowd", "buried", "music-over", "phone-1s", "phone-2s", "real-phone"];
    private static readonly SearchPlan Sweep = new(Stages.Faint with { Index = new CascadeIndex() });

    /// <summary>Without <paramref name="models"/>, measures the shipped one.</summary>
    public static async Task RunAsync(string catalogPath, string setFolder, string[] models)
    {
        List<Query> queries = new QuerySet(setFolder).Queries.FindAll(query => Conditions.Contains(query.Condition));
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        List<TrackRecord> tracks = await catalog.Reader.ListAsync(filter: null, default);
        Console.WriteLine("For each condition: the margin, and per cent that rank first.");
        foreach (string? model in models.Length > 0 ? models : new string?[] { null })
        {
            using var recognizer = new Recognizer(catalog, new() { ModelPath = model });
            List<Outcome> outcomes = await InOrder.MapAsync(queries, Environment.ProcessorCount, (query, cancellation) =>
            {
                TrackRef truth = tracks.First(record => Path.GetFileNameWithoutExtension(record.Track.Path) == query.Track).Ref;
                return catalog.Reader.ReadAsync(snapshot => ContestAsync(recognizer.Engine.SearcherFor(snapshot), query, truth, cancellation), default);
            }).ToListAsync();

            Console.WriteLine(model ?? "the shipped model");
            Print("learned", outcomes, finding => finding.Observation.Learned?.Strength ?? 0);
            Print("both", outcomes, finding => finding.Observation.Strength);
        }
    }

    private static async Task<Outcome> ContestAsync(Searcher searcher, Query query, TrackRef truth, CancellationToken cancellation)
    {
        using QueryWindow window = QueryWindow.Of(AudioReader.ReadMono(query.Path, Scratch.SampleRate, cancellation: cancellation), searcher.Scope.Snapshot.Manifest.Settings);
        Task<Verdict> AmongAsync(Func<TrackRef, bool> filter) => (searcher with { Scope = searcher.Scope with { Filter = filter } }).SearchAsync(window, Sweep, cancellation);

        Verdict own = await AmongAsync(track => track == truth);
        Verdict rivals = await AmongAsync(track => track != truth);
        return new Outcome(query.Condition, own.Findings, rivals.Findings);
    }

    private static void Print(string map, List<Outcome> outcomes, Func<Finding, double> strength)
    {
        var cells = new List<string>();
        var margins = new List<double>();
        foreach (IGrouping<string, Outcome> condition in outcomes.GroupBy(outcome => outcome.Condition))
        {
            Contest[] contests = [.. condition.Select(outcome => new Contest(outcome.Own.Max(strength), outcome.Rivals.Max(strength)))];
            margins.Add(Contest.Margin(contests));
            cells.Add($"{condition.Key} {margins[^1]:0.00} {contests.Average(contest => contest.TrueScore > contest.RivalScore ? 100 : 0):0}");
        }

        Console.WriteLine($"  {map,-8} mean {margins.Average():0.000} | {string.Join(" | ", cells)}");
    }

    private sealed record Outcome(string Condition, IReadOnlyList<Finding> Own, IReadOnlyList<Finding> Rivals);
}
