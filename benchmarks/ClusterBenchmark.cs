using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>Moves a catalogue into a Redis Cluster of three primaries and asks both the same. Then it grows the cluster's, and asks again.</summary>
internal sealed class ClusterBenchmark(string afp, RedisCluster cluster, Scratch scratch, double unitSeconds)
{
    private const int FrontierEvery = 10;
    private const double MostMegabytesAnHour = 2.1;

    private string Url => cluster.Nodes[0].Url;

    /// <summary>The filler is made from the peaks in the catalogue <paramref name="musicPath"/>.</summary>
    public static async Task RunAsync(string afp, QuerySet first, QuerySet frontier, string catalogPath, string musicPath, int hours)
    {
        using var scratch = new Scratch();
        (_, double unitSeconds) = await scratch.MeasureUnitAsync(first.References);

        // Replicas and logs would only leave less memory and disk for the catalogue.
        using var cluster = new RedisCluster(replicasEach: 0, "--appendonly", "no");
        await cluster.StartAsync();
        UseEmptyCache(scratch.Path("cache"));
        var benchmark = new ClusterBenchmark(afp, cluster, scratch, unitSeconds);
        await benchmark.ImportAsync(catalogPath);
        await benchmark.MeasureAsync(first, frontier, twinPath: catalogPath);
        await FillBenchmark.RunAsync(benchmark.Url, musicPath, hours);
        await benchmark.MeasureAsync(first, frontier, twinPath: null);
    }

    private static void UseEmptyCache(string newFolder) => Environment.SetEnvironmentVariable("AFP_DISK_CACHE", newFolder);

    private async Task ImportAsync(string catalogPath)
    {
        string export = scratch.Path("export");
        await Child.RunAsync(afp, "export", export, "--catalog", catalogPath);
        Targets.Show("the export, MB an hour", new FileInfo(export).Length / 1e6 / await HoursOfAsync(catalogPath));

        Child import = await Child.RunAsync(afp, "import", export, "--catalog", Url);
        File.Delete(export);
        Targets.Show("importing it, s", import.WallSeconds);
        Targets.Show("afp's own memory meanwhile, MB", import.OwnMegabytes);
    }

    private static async Task<double> HoursOfAsync(string location)
    {
        await using Catalog catalog = await Catalog.OpenAsync(location);
        return (await catalog.GetStatsAsync()).Duration.TotalHours;
    }

    /// <summary>The file at <paramref name="twinPath"/> has the same tracks, and must give the same answers.</summary>
    private async Task MeasureAsync(QuerySet first, QuerySet frontier, string? twinPath)
    {
        double hours = await HoursOfAsync(Url);
        Console.WriteLine($"\n{hours:0} hours");
        Targets.AtMost("Redis, MB an hour", SumOf("used_memory") / 1e6 / hours, MostMegabytesAnHour);
        Targets.Show("what its processes hold of the system's memory, MB an hour", SumOf("used_memory_rss") / 1e6 / hours);
        Targets.Show("the most that Redis held beyond its data, MB", (SumOf("used_memory_peak") - SumOf("used_memory")) / 1e6);
        await StartAsync(first.Queries.First(query => query.Condition == QuerySet.Unknown), cacheFolder: scratch.Path($"cache-{hours:0}"));
        await AskAsync("easy queries", first.Easy, twinPath);
        await AskAsync("the frontier", [.. frontier.Queries.Where((_, index) => index % FrontierEvery == 0)], twinPath);
    }

    private async Task StartAsync(Query unknown, string cacheFolder)
    {
        UseEmptyCache(cacheFolder);
        Targets.Show("a process for one unknown clip, with no cache on disk yet, s", (await QuerySet.IdentifyAsync(afp, Url, [unknown])).WallSeconds);
        Targets.Show("the next process, s", (await QuerySet.IdentifyAsync(afp, Url, [unknown])).WallSeconds);
    }

    private async Task AskAsync(string name, List<Query> queries, string? twinPath)
    {
        (double secondsBefore, double bytesBefore) = (RedisSeconds(), SumOf("total_net_output_bytes"));
        Child run = await QuerySet.IdentifyAsync(afp, Url, queries);
        List<Answer> answers = Answer.Of(queries, run.Output);
        List<Answer> known = answers.FindAll(answer => answer.Query.Condition != QuerySet.Unknown);
        Console.WriteLine($"\n{name}: {queries.Count} queries");
        Targets.Show($"right, of {known.Count} in the catalogue, %", AnswerReport.Percent(known, answer => answer.IsRight));
        Targets.Show("given a wrong track", answers.Count(answer => answer.IsWrong));
        Targets.Show("afp's CPU for each, units", run.CpuSeconds / queries.Count / unitSeconds);
        Targets.Show("Redis's CPU for each, units", (RedisSeconds() - secondsBefore) / queries.Count / unitSeconds);
        Targets.Show("fetched for each, MB", (SumOf("total_net_output_bytes") - bytesBefore) / queries.Count / 1e6);
        Targets.Show("afp's own memory, MB", run.OwnMegabytes);
        if (twinPath is null)
        {
            return;
        }

        Child fromFile = await QuerySet.IdentifyAsync(afp, twinPath, queries);
        Targets.AtMost("answers that differ from the file's", run.Output.Split('\n').Except(fromFile.Output.Split('\n')).Count(), 0);
    }

    private double RedisSeconds() => SumOf("used_cpu_sys") + SumOf("used_cpu_user");

    /// <summary>A field of INFO, over all nodes.</summary>
    private double SumOf(string field) => cluster.Nodes
        .SelectMany(node => node.Ask("info").Split('\n'))
        .Select(line => line.Split(':'))
        .Where(parts => parts[0] == field)
        .Sum(parts => double.Parse(parts[1], null));
}
