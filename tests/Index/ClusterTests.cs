namespace Afp.Tests.IndexTests;

public sealed class ClusterTests(Library library) : IClassFixture<Library>, IDisposable
{
    private readonly RedisCluster _cluster = new();

    private List<RedisProcess> Nodes => _cluster.Nodes;

    public void Dispose() => _cluster.Dispose();

    [SkippableFact]
    public async Task Processes_fill_a_cluster_evenly_and_queries_outlast_moved_slots_and_a_killed_primary()
    {
        Tools.Need("redis-server");
        await _cluster.StartAsync();
        Run[] writers = await Task.WhenAll(Nodes.Take(2).Select(node => Run.Afp("ingest", library.At("music"), "--json", "--catalog", node.Url)));
        Assert.Equal(6, writers.SelectMany(writer => writer.Succeeded().Json).Count(line => line.GetProperty("status").GetString() == "added"));
        await using Catalog catalog = await Catalog.OpenAsync(Nodes[5].Url);
        await catalog.AddAsync(Enumerable.Range(1, 300));
        int[] keys = [.. Nodes.Take(3).Select(node => int.Parse(node.Ask("dbsize"), null))];
        Assert.InRange(keys.Max(), 100, 1.3 * keys.Min());

        (int answered, bool querying) = (0, true);
        Task queries = Task.Run(async () =>
        {
            for (; querying; answered++)
            {
                // A new cache each time, so that every page comes from the cluster.
                using var recognizer = new Recognizer(new Catalog(catalog.Reader.Store));
                Library.AssertIs(await recognizer.IdentifyAsync(Music.Track((answered % 6) + 1).Cut(7, 6), Music.Rate), $"{(answered % 6) + 1}", 7);
                await Task.Delay(20);
            }
        });
        Task MoreAnswersAsync(int from) => Tools.UntilAsync(() => answered > from + 6 || queries.IsFaulted, "more answers");

        await MoreAnswersAsync(0);
        RedisProcess.Cli("--cluster", "reshard", $"127.0.0.1:{Nodes[0].Port}", "--cluster-from", Nodes[0].Ask("cluster", "myid"), "--cluster-to", Nodes[1].Ask("cluster", "myid"), "--cluster-slots", "400", "--cluster-yes");
        Assert.True(int.Parse(Nodes[0].Ask("dbsize"), null) < keys[0]);
        await MoreAnswersAsync(answered);
        Nodes.Take(3).Single(node => node.Ask("exists", "afp:{default}:head") == "1").Kill();
        await MoreAnswersAsync(answered);
        querying = false;
        await queries;

        await catalog.AddAsync([301]);
        CheckResult found = await catalog.CheckAsync();
        Assert.Equal((307, 0, 0), (found.Tracks, found.Problems.Count, found.UnusedBlobs));
    }

    [SkippableFact]
    public async Task An_open_catalogue_writes_to_replicas_that_were_promoted()
    {
        Tools.Need("redis-server");
        await _cluster.StartAsync();
        await using Catalog catalog = await Catalog.OpenAsync(Nodes[0].Url);
        await catalog.AddAsync(Enumerable.Range(1, 10));

        // A planned fail-over breaks no connection, so nothing tells the client that roles have changed.
        foreach (RedisProcess replica in Nodes.Skip(3))
        {
            replica.Ask("cluster", "failover");
            await Tools.UntilAsync(() => RedisCluster.IsPrimary(replica), "the fail-over");
            await _cluster.UntilWholeAsync();
        }

        await catalog.AddAsync(Enumerable.Range(11, 10));

        CheckResult found = await catalog.CheckAsync();
        Assert.Equal((20, 0, 0), (found.Tracks, found.Problems.Count, found.UnusedBlobs));
    }
}
