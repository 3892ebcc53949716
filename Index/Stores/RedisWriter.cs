using System.Net;
using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>
/// Makes writes that Redis will keep, or fails. A write is refused by a server that may evict it, and is done only
/// once a replica has it, wherever a primary has replicas. Waiting blocks a connection, so writes have their own.
/// </summary>
internal sealed class RedisWriter(Func<Task<RedisLink>> connect) : IAsyncDisposable
{
    private const int ReplicaWaitMilliseconds = 2000;

    private readonly Lock _lock = new();
    private Task<RedisLink>? _link;

    /// <summary>The write is repeated until it is confirmed, so it must be safe to repeat.</summary>
    public async Task<T> WriteAsync<T>(Func<RedisLink, Task<T>> write, CancellationToken cancellation)
    {
        RedisLink link = await LinkAsync().ConfigureAwait(false);

        // Kept from one try to the next, or a primary could pass by dropping the replica that does not answer.
        var replicated = new HashSet<EndPoint>();
        return await link.RunAsync(async _ =>
        {
            IServer[] primaries = [.. link.Primaries];
            HashSet<(EndPoint, long)> connections = ConnectionsOf(primaries);
            bool[] haveReplicas = await Task.WhenAll(primaries.Select(primary => CheckAsync(link, primary))).ConfigureAwait(false);
            replicated.UnionWith(primaries.Where((_, index) => haveReplicas[index]).Select(primary => primary.EndPoint));

            T result = await write(link).ConfigureAwait(false);
            await Task.WhenAll(primaries.Where(primary => replicated.Contains(primary.EndPoint)).Select(AwaitReplicaAsync)).ConfigureAwait(false);

            // WAIT speaks only of what went over its own connection, and a primary that has been replaced drops what it took.
            bool isUndisturbed = connections.SetEquals(ConnectionsOf(link.Primaries)) && !await HasRivalAsync(link, primaries).ConfigureAwait(false);
            return isUndisturbed ? result : throw new UnconfirmedException("Redis changed its primary during the write; it is safe to try again");
        }, cancellation).ConfigureAwait(false);
    }

    public async ValueTask DisposeAsync()
    {
        if (_link is { IsCompletedSuccessfully: true })
        {
            await _link.Result.DisposeAsync().ConfigureAwait(false);
        }
    }

    private static HashSet<(EndPoint, long)> ConnectionsOf(IEnumerable<IServer> servers) =>
        [.. servers.Select(server => (server.EndPoint, server.GetCounters().Interactive.SocketCount))];

    /// <summary>Refuses a primary that evicts, and says whether it has replicas.</summary>
    private static async Task<bool> CheckAsync(RedisLink link, IServer primary)
    {
        var node = new RedisNode(primary);
        if (await node.FindEvictionAsync().ConfigureAwait(false) is { } eviction)
        {
            throw new CatalogException(link.Name, eviction);
        }

        return link.StandInsFor(primary).Any() || await node.HasReplicasAsync().ConfigureAwait(false);
    }

    private static async Task AwaitReplicaAsync(IServer primary)
    {
        if ((int)await primary.ExecuteAsync("WAIT", 1, ReplicaWaitMilliseconds).ConfigureAwait(false) == 0)
        {
            throw new UnconfirmedException("no replica confirms the write, so a fail-over could lose it; it is safe to try again");
        }
    }

    // Sentinel promotes a replica some seconds before it tells the old primary, or the clients. A cluster's nodes know at once.
    private static async Task<bool> HasRivalAsync(RedisLink link, IServer[] primaries)
    {
        IEnumerable<IServer> others = link.IsCluster ? [] : primaries.SelectMany(link.StandInsFor);
        bool?[] arePrimaries = await Task.WhenAll(others.Select(other => new RedisNode(other).IsPrimaryAsync())).ConfigureAwait(false);
        return arePrimaries.Contains(true);
    }

    private Task<RedisLink> LinkAsync()
    {
        lock (_lock)
        {
            return _link = _link is null or { IsFaulted: true } ? connect() : _link;
        }
    }
}

/// <summary>A write may or may not last, and is to be tried again.</summary>
internal sealed class UnconfirmedException(string cause) : TimeoutException(cause);
