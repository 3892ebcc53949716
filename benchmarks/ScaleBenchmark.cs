using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>What a catalogue's size costs in room, in time and in right answers. <see cref="FillBenchmark"/> makes the catalogues.</summary>
internal sealed class ScaleBenchmark(string afp, QuerySet first, QuerySet frontier)
{
    private const double MostMegabytesAnHour = 2.1;
    private const double MostEasyCostRatio = 5;

    // The first set's unknown queries are of six kinds, in turn.
    private const int UnknownKinds = 6;

    private static readonly Dictionary<int, Goals> GoalsByHours = new()
    {
        [1000] = new(RightPercent: 88, QueryUnits: 0.45, ProcessUnits: 1.5, ProcessMegabytes: 600),
        [10_000] = new(RightPercent: 83, QueryUnits: 3.5),
    };

    /// <summary>The catalogues hold the sets' tracks, and are given from the smallest up.</summary>
    public async Task RunAsync(string[] catalogs)
    {
        using var scratch = new Scratch();
        (string hour, double unitSeconds) = await scratch.MeasureUnitAsync(first.References);
        var easySeconds = new List<double>();
        foreach (string catalog in catalogs)
        {
            Goals goals = GoalsByHours.GetValueOrDefault(await MeasureHoursAsync(catalog), new Goals());
            easySeconds.Add((await QuerySet.CostAsync(afp, catalog, first.Easy, runs: 3)).Seconds);
            Targets.Show("easy queries a unit", unitSeconds / easySeconds[^1]);
            Targets.AtMost("their cost, against that in the first catalogue", easySeconds[^1] / easySeconds[0], MostEasyCostRatio);
            await MeasureFrontierAsync(catalog, goals, unitSeconds);
            await MeasureOneProcessAsync(catalog, goals, unitSeconds);
            await MeasureIngestAsync(catalog, hour, unitSeconds);
        }
    }

    private static async Task<int> MeasureHoursAsync(string path)
    {
        await using Catalog catalog = await Catalog.OpenAsync(path);
        CatalogStats stats = await catalog.GetStatsAsync();
        Console.WriteLine($"\n{stats.Duration.TotalHours:0} hours in {stats.Tracks} tracks");
        Targets.AtMost("the file, MB an hour", stats.Bytes / 1e6 / stats.Duration.TotalHours, MostMegabytesAnHour);
        return (int)stats.Duration.TotalHours;
    }

    private async Task MeasureFrontierAsync(string catalog, Goals goals, double unitSeconds)
    {
        Child run = await QuerySet.IdentifyAsync(afp, catalog, frontier.Queries, AnswerReport.WithGuesses);
        List<Answer> answers = Answer.Of(frontier.Queries, run.Output);
        AnswerReport.ShowRates(answers, goals.RightPercent);
        AnswerReport.ShowConfidence(answers);
        Targets.AtMost("a query of the frontier, units", run.CpuSeconds / answers.Count / unitSeconds, goals.QueryUnits);
        Targets.Show("afp's own memory meanwhile, MB", run.OwnMegabytes);
    }

    // A clip with nothing to find runs every stage.
    private async Task MeasureOneProcessAsync(string catalog, Goals goals, double unitSeconds)
    {
        var runs = new List<Child>();
        foreach (Query query in first.Queries.Where(query => query.Condition == QuerySet.Unknown).Take(UnknownKinds))
        {
            runs.Add(await Child.BestOfAsync(2, () => QuerySet.IdentifyAsync(afp, catalog, [query])));
        }

        Targets.AtMost("a whole process for one unknown clip, units", runs.Average(run => run.CpuSeconds) / unitSeconds, goals.ProcessUnits);
        Targets.Show("its time on all cores, s", runs.Average(run => run.WallSeconds));
        Targets.AtMost("its peak memory, the mapped file included, MB", runs.Max(run => run.PeakMegabytes), goals.ProcessMegabytes);
    }

    private async Task MeasureIngestAsync(string catalog, string hour, double unitSeconds)
    {
        Child ingest = await Child.RunAsync(afp, "ingest", hour, "--catalog", catalog);
        await Child.RunAsync(afp, "remove", hour, "--catalog", catalog);
        Targets.Show("ingesting an hour, units", ingest.CpuSeconds / unitSeconds);
    }

    private sealed record Goals(double? RightPercent = null, double? QueryUnits = null, double? ProcessUnits = null, double? ProcessMegabytes = null);
}
