using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>Moves a catalogue into a Redis Cluster of three primaries, and asks both the same.</summary>
internal sealed class ClusterBenchmark(string afp, RedisCluster cluster, Scratch scratch)
{
    private const int FrontierEvery = 10;
    private const double MostMegabytesAnHour = 2.1;

    private string Url => cluster.Nodes[0].Url;

    public static async Task RunAsync(string afp, QuerySet first, QuerySet frontier, string catalog)
    {
        using var scratch = new Scratch();
        (_, double unitSeconds) = await scratch.MeasureUnitAsync(first.References);
        Environment.SetEnvironmentVariable("AFP_DISK_CACHE", scratch.Path("cache"));

        // Replicas and logs would only leave less memory and disk for the catalogue.
        using var cluster = new RedisCluster(replicasEach: 0, "--appendonly", "no");
        await cluster.StartAsync();
        var benchmark = new ClusterBenchmark(afp, cluster, scratch);
        await benchmark.ImportAsync(catalog);
        await benchmark.StartAsync(first.Queries.First(query => query.Condition == QuerySet.Unknown));
        await benchmark.AskAsync("easy queries", first.Easy, catalog, unitSeconds);
        await benchmark.AskAsync("the frontier", [.. frontier.Queries.Where((_, index) => index % FrontierEvery == 0)], catalog, unitSeconds);
    }

    private async Task ImportAsync(string catalogPath)
    {
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        double hours = (await catalog.GetStatsAsync()).Duration.TotalHours;
        string export = scratch.Path("export");
        await Child.RunAsync(afp, "export", export, "--catalog", catalogPath);
        Targets.Show($"the export of {hours:0} hours, MB an hour", new FileInfo(export).Length / 1e6 / hours);

        Child import = await Child.RunAsync(afp, "import", export, "--catalog", Url);
        File.Delete(export);
        Targets.Show("importing it, s", import.WallSeconds);
        Targets.Show("afp's own memory meanwhile, MB", import.OwnMegabytes);
        Targets.AtMost("Redis, MB an hour", SumOf("used_memory") / 1e6 / hours, MostMegabytesAnHour);
        Targets.Show("the most that Redis held beyond that, MB", (SumOf("used_memory_peak") - SumOf("used_memory")) / 1e6);
    }

    private async Task StartAsync(Query unknown)
    {
        Targets.Show("a process for one unknown clip, with no cache on disk yet, s", (await QuerySet.IdentifyAsync(afp, Url, [unknown])).WallSeconds);
        Targets.Show("the next process, s", (await QuerySet.IdentifyAsync(afp, Url, [unknown])).WallSeconds);
    }

    private async Task AskAsync(string name, List<Query> queries, string catalogPath, double unitSeconds)
    {
        (double secondsBefore, double bytesBefore) = (RedisSeconds(), SumOf("total_net_output_bytes"));
        Child run = await QuerySet.IdentifyAsync(afp, Url, queries);
        Console.WriteLine($"\n{name}: {queries.Count} queries");
        Targets.Show("afp's CPU for each, units", run.CpuSeconds / queries.Count / unitSeconds);
        Targets.Show("Redis's CPU for each, units", (RedisSeconds() - secondsBefore) / queries.Count / unitSeconds);
        Targets.Show("fetched for each, MB", (SumOf("total_net_output_bytes") - bytesBefore) / queries.Count / 1e6);
        Targets.Show("afp's own memory, MB", run.OwnMegabytes);

        Child fromFile = await QuerySet.IdentifyAsync(afp, catalogPath, queries);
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
