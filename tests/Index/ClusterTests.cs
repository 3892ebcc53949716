namespace Afp.Tests.IndexTests;

public sealed class ClusterTests(Library library) : IClassFixture<Library>, IDisposable
{
    private readonly List<RedisServer> _nodes = [];

    public void Dispose() => _nodes.ForEach(node => node.Dispose());

    [SkippableFact]
    public async Task Processes_fill_a_cluster_evenly_and_queries_outlast_moved_slots_and_a_killed_primary()
    {
        await StartClusterAsync();
        Run[] writers = await Task.WhenAll(_nodes.Take(2).Select(node => Run.Afp("ingest", library.At("music"), "--json", "--catalog", node.Url)));
        Assert.Equal(6, writers.SelectMany(writer => writer.Succeeded().Json).Count(line => line.GetProperty("status").GetString() == "added"));
        await using Catalog catalog = await Catalog.OpenAsync(_nodes[5].Url);
        await catalog.AddAsync(Enumerable.Range(1, 300));
        int[] keys = [.. _nodes.Take(3).Select(node => int.Parse(node.Ask("dbsize"), null))];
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
        RedisServer.Cli("--cluster", "reshard", $"127.0.0.1:{_nodes[0].Port}", "--cluster-from", _nodes[0].Ask("cluster", "myid"), "--cluster-to", _nodes[1].Ask("cluster", "myid"), "--cluster-slots", "400", "--cluster-yes");
        Assert.True(int.Parse(_nodes[0].Ask("dbsize"), null) < keys[0]);
        await MoreAnswersAsync(answered);
        _nodes.Take(3).Single(node => node.Ask("exists", "afp:{default}:head") == "1").Kill();
        await MoreAnswersAsync(answered);
        querying = false;
        await queries;

        await catalog.AddAsync([301]);
        CheckResult found = await catalog.CheckAsync();
        Assert.Equal((307, 0, 0), (found.Tracks, found.Problems.Count, found.UnusedBlobs));
    }

    private async Task StartClusterAsync()
    {
        for (int i = 0; i < 6; i++)
        {
            _nodes.Add(await RedisServer.StartAsync("--cluster-enabled", "yes", "--cluster-port", $"{RedisServer.FreePort()}", "--cluster-node-timeout", "2500", "--repl-diskless-sync-delay", "0", "--appendfsync", "no"));
        }

        RedisServer.Cli(["--cluster", "create", .. _nodes.Select(node => $"127.0.0.1:{node.Port}"), "--cluster-replicas", "1", "--cluster-yes"]);
        await Tools.UntilAsync(() => _nodes.All(node => node.Ask("cluster", "info").Contains("cluster_state:ok"))
            && _nodes.Skip(3).All(node => node.Ask("info", "replication").Contains("master_link_status:up")), "the cluster to form");
    }
}
