using System.Diagnostics;
using System.Security.Authentication;
using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>A connection to a server or cluster that rides out restarts, fail-overs and moving slots, and words its failures.</summary>
internal sealed class RedisLink : IAsyncDisposable
{
    private const int ReplicaWaitMilliseconds = 5000;

    private static readonly string[] PassingErrors = ["LOADING", "CLUSTERDOWN", "TRYAGAIN", "MOVED", "ASK", "MASTERDOWN", "READONLY", "BUSY", "Endpoint "];

    private readonly ConnectionMultiplexer _redis;

    private RedisLink(string name, ConnectionMultiplexer redis) => (Name, _redis) = (name, redis);

    public string Name { get; }

    /// <summary>How long a failing call is retried: longer than a fail-over at the default cluster-node-timeout.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(25);

    public bool IsCluster { get; private set; }

    public IEnumerable<IServer> Primaries => _redis.GetServers().Where(server => server.IsConnected && !server.IsReplica)
        .DistinctBy(server => server.ClusterConfiguration?.Nodes.FirstOrDefault(node => node.IsMyself)?.NodeId ?? server.EndPoint.ToString());

    public int Database => _redis.GetDatabase().Database;

    public static async Task<RedisLink> ConnectAsync(RedisAddress address)
    {
        using var log = new StringWriter();
        try
        {
            var link = new RedisLink(address.Display, await ConnectionMultiplexer.ConnectAsync(address.Options, TextWriter.Synchronized(log)).ConfigureAwait(false));
            link.IsCluster = link._redis.GetServers().Any(server => server.ServerType == ServerType.Cluster);
            link.Patience = link.IsCluster ? link.Patience : TimeSpan.FromSeconds(10);
            return link;
        }
        catch (Exception failure) when (failure is RedisException or RedisCommandException or TimeoutException or AuthenticationException)
        {
            throw new CatalogException(address.Display, Explain($"{failure} {log}") ?? "Redis cannot be reached", failure);
        }
    }

    public int Slot(RedisKey key) => IsCluster ? _redis.HashSlot(key) : 0;

    public async Task<T> RunAsync<T>(Func<IDatabase, Task<T>> call)
    {
        for (long? failingSince = null; ;)
        {
            try
            {
                return await call(_redis.GetDatabase()).ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is RedisException or RedisCommandException or TimeoutException or ArgumentOutOfRangeException)
            {
                string? cause = Explain($"{failure.Message} {failure.InnerException?.Message}");
                bool refused = failure is RedisServerException && !PassingErrors.Any(error => failure.Message.StartsWith(error, StringComparison.Ordinal));
                if (cause is not null || refused || Stopwatch.GetElapsedTime(failingSince ??= Stopwatch.GetTimestamp()) > Patience)
                {
                    throw new CatalogException(Name, cause ?? (failure is RedisServerException ? $"Redis answered: {failure.Message}" : "Redis stopped answering"), failure);
                }
            }

            await Task.Delay(200).ConfigureAwait(false);
            await RefreshLayoutAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Waits until each primary that has replicas has passed this connection's writes to one, so that a fail-over keeps them.</summary>
    public Task AwaitReplicasAsync() => RunAsync(_ => Task.WhenAll(Primaries.Select(async server =>
    {
        if (await InfoAsync(server, "replication").ConfigureAwait(false) is { } info && info.Values.Any(value => value.Contains("state=online", StringComparison.Ordinal))
            && (int)await server.ExecuteAsync("WAIT", 1, ReplicaWaitMilliseconds).ConfigureAwait(false) == 0)
        {
            throw new TimeoutException();
        }

        return true;
    })));

    /// <summary>Null if this user may not ask.</summary>
    public static async Task<Dictionary<string, string>?> InfoAsync(IServer server, string section)
    {
        try
        {
            return (await server.InfoAsync(section).ConfigureAwait(false)).SelectMany(group => group).DistinctBy(pair => pair.Key).ToDictionary();
        }
        catch (RedisServerException)
        {
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _redis.CloseAsync(allowCommandsToComplete: false).ConfigureAwait(false);
        _redis.Dispose();
    }

    private static string? Explain(string text)
    {
        bool Has(string part) => text.Contains(part, StringComparison.Ordinal);
        return Has("WRONGPASS") || Has("without any password configured") ? "Redis refused the user name or password"
            : Has("NOAUTH") ? "Redis needs a password: redis://user:password@host:port"
            : Has("AuthenticationException") || Has("certificate") ? "the TLS handshake failed; for a private authority add ?ca=FILE"
            : Has("AuthenticationFailure") ? "Redis refused the user name or password"
            : Has("OOM command") ? "Redis is out of memory"
            : Has("MISCONF") ? "Redis cannot write to its disk"
            : Has("DB index is out of range") || Has("Multiple databases are not supported") || Has("database does not exist") ? "Redis has no database of that number"
            : null;
    }

    private async Task RefreshLayoutAsync()
    {
        try
        {
            await _redis.ConfigureAsync().ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is RedisException or TimeoutException)
        {
            // The call that follows reports it, if it lasts.
        }
    }
}
