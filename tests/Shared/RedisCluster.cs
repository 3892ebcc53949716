namespace Afp.Tests.Shared;

/// <summary>At first, its nodes are three primaries and then their replicas.</summary>
internal sealed class RedisCluster(int replicasEach = 1, params string[] settings) : IDisposable
{
    private const int Primaries = 3;

    public List<RedisProcess> Nodes { get; } = [];

    private int Replicas => Primaries * replicasEach;

    public static bool IsPrimary(RedisProcess node) => node.Ask("role").StartsWith("master", StringComparison.Ordinal);

    public async Task StartAsync()
    {
        for (int i = 0; i < Primaries + Replicas; i++)
        {
            string[] clustered = ["--cluster-enabled", "yes", "--cluster-port", $"{LoopbackPorts.Take()}", "--cluster-node-timeout", "2500"];
            Nodes.Add(new RedisProcess([.. clustered, "--repl-diskless-sync-delay", "0", "--appendfsync", "no", .. settings]));
            await Nodes[^1].RestartAsync();
        }

        RedisProcess.Cli(["--cluster", "create", .. Nodes.Select(node => $"127.0.0.1:{node.Port}"), "--cluster-replicas", $"{replicasEach}", "--cluster-yes"]);
        await UntilWholeAsync();
    }

    public Task UntilWholeAsync() => Polling.UntilAsync(
        () => Nodes.All(node => node.Ask("cluster", "info").Contains("cluster_state:ok"))
            && Nodes.All(KnowsEveryReplica)
            && Nodes.Count(node => node.Ask("info", "replication").Contains("master_link_status:up")) == Replicas,
        "the cluster to form");

    public void Dispose() => Nodes.ForEach(node => node.Dispose());

    // Roles spread by gossip, and a primary votes only for a node that it knows as a replica.
    private bool KnowsEveryReplica(RedisProcess node) =>
        node.Ask("cluster", "nodes").Split('\n').Count(line => line.Contains("slave", StringComparison.Ordinal)) == Replicas;
}
