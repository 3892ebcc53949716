using System.Diagnostics;
using System.Security.Authentication;
using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>A connection to a server or cluster that rides out restarts, fail-overs and moving slots, and words its failures.</summary>
internal sealed class RedisLink : IAsyncDisposable
{
    private const string BadLogin = "Redis refused the user name or password";
    private const string BadHandshake = "the TLS handshake failed; for a private authority add ?ca=FILE, and for a client certificate &cert=FILE&key=FILE";
    private const string OutOfMemory = "Redis is out of memory";
    private const string NoDatabase = "Redis has no database of that number";

    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(200);
    private static readonly string[] PassingErrors =
        ["LOADING", "CLUSTERDOWN", "TRYAGAIN", "MOVED", "ASK", "MASTERDOWN", "READONLY", "BUSY", "Endpoint ", "NOREPLICAS", "UNBLOCKED", "ERR WAIT cannot"];

    // What the client's message or log holds, and what that means to a user. The first that fits is taken.
    private static readonly (string Sign, string Cause)[] Explanations =
    [
        ("WRONGPASS", BadLogin),
        ("without any password configured", BadLogin),
        ("NOAUTH", "Redis needs a password; put USER:PASSWORD@ or :PASSWORD@ before the host"),
        ("AuthenticationException", BadHandshake),
        ("certificate", BadHandshake),
        ("AuthenticationFailure", BadLogin),
        ("OOM command", OutOfMemory),
        ("Sentinel: The ConnectionMultiplexer is not a Sentinel", "serviceName needs the addresses of Sentinels, not of Redis itself"),
        ("Sentinel: Failed connecting to configured primary", "the Sentinels know no such service, or its primary cannot be reached"),
        ("server-type: sentinel", "this is a Sentinel; name its service with ?serviceName=NAME"),
        ("MISCONF", "Redis cannot write to its disk"),
        ("DB index is out of range", NoDatabase),
        ("Multiple databases are not supported", NoDatabase),
        ("database does not exist", NoDatabase),
    ];

    private readonly ConnectionMultiplexer _redis;

    private RedisLink(RedisAddress address, ConnectionMultiplexer redis)
    {
        Name = address.Display;
        _redis = redis;
        IsCluster = redis.GetServers().Any(server => server.ServerType == ServerType.Cluster);
        Patience = (address.Options.ServiceName, IsCluster) switch
        {
            (not null, _) => TimeSpan.FromSeconds(45),
            (_, true) => TimeSpan.FromSeconds(25),
            _ => TimeSpan.FromSeconds(10),
        };
    }

    public string Name { get; }

    /// <summary>How long a call may take, with all its retries. It outlasts a fail-over at the default settings of Sentinel, or of a cluster.</summary>
    public TimeSpan Patience { get; }

    public bool IsCluster { get; }

    public IEnumerable<IServer> Primaries => _redis.GetServers().Where(server => server.IsConnected && !server.IsReplica)
        .DistinctBy(server => server.ClusterConfiguration?.Nodes.FirstOrDefault(node => node.IsMyself)?.NodeId ?? server.EndPoint.ToString());

    public int Database => _redis.GetDatabase().Database;

    public static async Task<RedisLink> ConnectAsync(RedisAddress address)
    {
        RedisLink link = await ConnectAsync(address, address.Options).ConfigureAwait(false);

        // Each process could choose another, and they would fill two catalogues.
        if (!link.IsCluster && address.Options.ServiceName is null && link.Primaries.Count() > 1)
        {
            await link.DisposeAsync().ConfigureAwait(false);
            throw new CatalogException(address.Display, "these are separate primaries; name the nodes of one cluster, or one primary and its replicas");
        }

        return link;
    }

    public static bool IsPassing(RedisServerException failure) =>
        PassingErrors.Any(error => failure.Message.StartsWith(error, StringComparison.Ordinal));

    /// <summary>Another connection to the same servers. The one that the address names may be away, and each call then waits for it.</summary>
    public Task<RedisLink> ConnectAgainAsync(RedisAddress address)
    {
        ConfigurationOptions options = address.Options.Clone();
        options.AbortOnConnectFail = false;
        foreach (IServer server in Primaries.Where(server => IsCluster && !options.EndPoints.Contains(server.EndPoint)))
        {
            options.EndPoints.Add(server.EndPoint);
        }

        return ConnectAsync(address, options);
    }

    public int Slot(RedisKey key) => IsCluster ? _redis.HashSlot(key) : 0;

    /// <summary>The servers within reach that could take a primary's place.</summary>
    public IEnumerable<IServer> StandInsFor(IServer primary)
    {
        IEnumerable<IServer> others = _redis.GetServers().Where(server => server.IsConnected && !server.EndPoint.Equals(primary.EndPoint));
        if (!IsCluster)
        {
            return others;
        }

        IList<ClusterNode> replicas = primary.ClusterConfiguration?.Nodes.FirstOrDefault(node => node.IsMyself)?.Children ?? [];
        return others.Where(server => replicas.Any(replica => server.EndPoint.Equals(replica.EndPoint)));
    }

    public async Task<T> RunAsync<T>(Func<IDatabase, Task<T>> call, CancellationToken cancellation)
    {
        long began = Stopwatch.GetTimestamp();
        TimeSpan Left() => TimeSpan.FromTicks(Math.Max(0, (Patience - Stopwatch.GetElapsedTime(began)).Ticks));

        string passingCause = "Redis stopped answering";
        while (true)
        {
            try
            {
                return await call(_redis.GetDatabase()).WaitAsync(Left(), CancellationToken.None).ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is RedisException or RedisCommandException or TimeoutException or ArgumentOutOfRangeException)
            {
                ThrowIfLasting(failure);
                passingCause = failure is RedisServerException ? $"Redis answered: {failure.Message}" : passingCause;
                passingCause = failure is UnconfirmedException ? failure.Message : passingCause;
                if (Left() <= RetryPause)
                {
                    throw new CatalogException(Name, passingCause, failure);
                }
            }

            await Task.Delay(RetryPause, cancellation).ConfigureAwait(false);

            // If this fails, the call that follows reports it.
            await ((Task)_redis.ConfigureAsync().WaitAsync(Left(), CancellationToken.None)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Runs a SCAN or HSCAN to its end. Each page is a call of its own.</summary>
    public async Task<List<RedisResult>> ScanAsync(Func<IDatabase, string, Task<RedisResult>> readPage, CancellationToken cancellation)
    {
        var items = new List<RedisResult>();
        string cursor = "0";
        do
        {
            RedisResult page = await RunAsync(db => readPage(db, cursor), cancellation).ConfigureAwait(false);
            cursor = page[0].ToString();
            items.AddRange((RedisResult[])page[1]!);
        }
        while (cursor != "0");

        return items;
    }

    public async ValueTask DisposeAsync()
    {
        await _redis.CloseAsync(allowCommandsToComplete: false).ConfigureAwait(false);
        _redis.Dispose();
    }

    private static async Task<RedisLink> ConnectAsync(RedisAddress address, ConfigurationOptions options)
    {
        using var log = new StringWriter();
        try
        {
            return new RedisLink(address, await ConnectionMultiplexer.ConnectAsync(options, TextWriter.Synchronized(log)).ConfigureAwait(false));
        }
        catch (Exception failure) when (failure is RedisException or RedisCommandException or TimeoutException or AuthenticationException)
        {
            string hint = address.Options.Ssl ? ", or it wants a client certificate: ?cert=FILE&key=FILE" : "";
            throw new CatalogException(address.Display, Explain($"{failure} {log}") ?? $"Redis cannot be reached{hint}", failure);
        }
    }

    private static string? Explain(string text) => Array.Find(Explanations, known => text.Contains(known.Sign, StringComparison.Ordinal)).Cause;

    private void ThrowIfLasting(Exception failure)
    {
        if (Explain($"{failure.Message} {failure.InnerException?.Message}") is { } cause)
        {
            throw new CatalogException(Name, cause, failure) { IsFull = cause == OutOfMemory };
        }

        if (failure is RedisServerException answer && !IsPassing(answer))
        {
            throw new CatalogException(Name, $"Redis answered: {failure.Message}", failure);
        }
    }
}
