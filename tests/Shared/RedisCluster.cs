namespace Afp.Tests.Shared;

/// <summary>Six nodes: at first, three primaries and then a replica of each.</summary>
internal sealed class RedisCluster : IDisposable
{
    public List<RedisProcess> Nodes { get; } = [];

    public static bool IsPrimary(RedisProcess node) => node.Ask("role").StartsWith("master", StringComparison.Ordinal);

    public async Task StartAsync()
    {
        for (int i = 0; i < 6; i++)
        {
            Nodes.Add(new RedisProcess(
                "--cluster-enabled", "yes", "--cluster-port", $"{LoopbackPorts.Take()}", "--cluster-node-timeout", "2500", "--repl-diskless-sync-delay", "0", "--appendfsync", "no"));
            await Nodes[^1].RestartAsync();
        }

        RedisProcess.Cli(["--cluster", "create", .. Nodes.Select(node => $"127.0.0.1:{node.Port}"), "--cluster-replicas", "1", "--cluster-yes"]);
        await UntilWholeAsync();
    }

    public Task UntilWholeAsync() => Polling.UntilAsync(
        () => Nodes.All(node => node.Ask("cluster", "info").Contains("cluster_state:ok"))
            && Nodes.All(KnowsEveryReplica)
            && Nodes.Count(node => node.Ask("info", "replication").Contains("master_link_status:up")) == 3,
        "the cluster to form");

    public void Dispose() => Nodes.ForEach(node => node.Dispose());

    // Roles spread by gossip, and a primary votes only for a node that it knows as a replica.
    private static bool KnowsEveryReplica(RedisProcess node) => node.Ask("cluster", "nodes").Split('\n').Count(line => line.Contains("slave", StringComparison.Ordinal)) == 3;
}
