namespace Afp.Tests.IndexTests;

/// <summary>Redis must not acknowledge what it may lose.</summary>
public class RedisSafetyTests : TempFolder
{
    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_server_that_evicts_takes_no_writes_and_is_still_read(bool answersInfo)
    {
        using RedisServer redis = await RedisServer.StartAsync(answersInfo ? [] : ["--rename-command", "INFO", ""]);
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        await catalog.AddAsync([1]);
        Assert.Equal(answersInfo ? 0 : 1, (await catalog.GetWarningsAsync()).Count(warning => warning.Contains("does not answer INFO")));
        string keys = redis.Ask("dbsize");

        redis.Ask("config", "set", "maxmemory-policy", "allkeys-lru", "appendonly", "no");

        Assert.Contains("maxmemory-policy allkeys-lru", (await Assert.ThrowsAsync<CatalogException>(() => catalog.AddAsync([2]))).Message);
        Assert.Equal(keys, redis.Ask("dbsize"));
        Assert.Contains(await catalog.GetWarningsAsync(), warning => warning.Contains("set appendonly yes"));
        await catalog.AssertHoldsAsync([1]);
    }

    [SkippableTheory]
    [InlineData("stalls")]
    [InlineData("stalls, and INFO is not answered")]
    [InlineData("stalls, and is dropped")]
    [InlineData("is not yet filled")]
    [InlineData("is not yet filled, and INFO is not answered")]
    public async Task A_change_that_no_replica_has_is_an_error_until_one_has_it(string trouble)
    {
        Tools.NeedLinux();
        bool isLate = trouble.Contains("not yet");
        string[] hidden = trouble.Contains("INFO") ? ["--rename-command", "INFO", ""] : [];
        using RedisServer redis = await RedisServer.StartAsync(["--repl-diskless-sync-delay", isLate ? "3600" : "0", .. hidden]);
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        await catalog.AddAsync([1]);
        using RedisServer replica = await StartReplicaAsync(redis, waits: !isLate);
        await Tools.UntilAsync(() => redis.Ask("client", "list", "type", "replica").Length > 0, "the replica to connect");
        replica.Signal("STOP");

        Task removing = catalog.RemoveAsync(FakeTracks.Id(1));
        await Tools.UntilAsync(() => redis.Ask("exists", "afp:{default}:tracks") == "0", "the primary to take the change");
        if (trouble.Contains("dropped"))
        {
            redis.Ask("client", "kill", "type", "replica");
        }

        Assert.Contains("no replica confirms", (await Assert.ThrowsAsync<CatalogException>(() => removing)).Message);
        replica.Signal("CONT");
        redis.Ask("config", "set", "repl-diskless-sync-delay", "0");
        await catalog.AddAsync([2]);
        await Tools.UntilAsync(() => replica.Ask("hkeys", "afp:{default}:tracks") == FakeTracks.Id(2), "the replica to have it");
    }

    [SkippableFact]
    public async Task A_repeated_ingest_does_not_call_a_track_present_that_no_replica_has()
    {
        Tools.NeedLinux();
        using RedisServer redis = await RedisServer.StartAsync("--repl-diskless-sync-delay", "3600");
        string[] ingest = ["ingest", Put("a.wav", Music.Track(1).Cut(0, 5)), "--json", "--catalog", redis.Url];
        (await Run.Afp(ingest)).Succeeded();
        using RedisServer replica = await StartReplicaAsync(redis, waits: false);
        await Tools.UntilAsync(() => redis.Ask("info", "replication").Contains("connected_slaves:1"), "the replica to connect");

        Run unconfirmed = await Run.Afp(ingest);
        redis.Ask("config", "set", "repl-diskless-sync-delay", "0");
        Run confirmed = await Run.Afp(ingest);

        unconfirmed.FailedWith("no replica confirms");
        Assert.Empty(unconfirmed.Lines);
        Assert.Equal("present", confirmed.Succeeded().Json.Single().GetProperty("status").GetString());
        Assert.Equal("1", replica.Ask("hlen", "afp:{default}:tracks"));
    }

    internal static async Task<RedisServer> StartReplicaAsync(RedisServer primary, bool waits = true, params string[] settings)
    {
        RedisServer replica = await RedisServer.StartAsync(["--replicaof", "127.0.0.1", $"{primary.Port}", .. settings]);
        await Tools.UntilAsync(() => !waits || replica.Ask("info", "replication").Contains("master_link_status:up"), "the replica");
        return replica;
    }
}

/// <summary>Addresses that name more than one server.</summary>
public class RedisNodesTests
{
    [SkippableFact]
    public async Task Any_one_of_the_named_nodes_may_be_down_but_they_must_be_of_one_catalogue()
    {
        using RedisServer redis = await RedisServer.StartAsync(), other = await RedisServer.StartAsync();
        string both = $"{other.Url},127.0.0.1:{redis.Port}";
        Assert.Contains("separate primaries", (await Assert.ThrowsAsync<CatalogException>(() => Catalog.OpenAsync(both))).Message);

        other.Kill();

        await using Catalog catalog = await Catalog.OpenAsync(both);
        await catalog.AddAsync([1]);
        await catalog.AssertHoldsAsync([1]);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_Sentinel_service_keeps_every_acknowledged_track_through_a_fail_over(bool isPlanned)
    {
        using RedisServer redis = await RedisServer.StartAsync("--repl-diskless-sync-delay", "0");
        using RedisServer replica = await RedisSafetyTests.StartReplicaAsync(redis);
        using RedisServer sentinel = await RedisServer.StartSentinelAsync("music", redis);
        await Tools.UntilAsync(() => sentinel.Ask("sentinel", "replicas", "music").Contains("master-link-status\nok"), "the Sentinel to find the replica");
        Assert.Contains("serviceName=", (await Assert.ThrowsAsync<CatalogException>(() => Catalog.OpenAsync(sentinel.Url))).Message);
        await using Catalog catalog = await Catalog.OpenAsync($"redis://127.0.0.1:{LoopbackPorts.Take()},127.0.0.1:{sentinel.Port}?serviceName=music");
        (int acknowledged, int last) = (0, int.MaxValue);
        Task writing = Task.Run(async () =>
        {
            for (; acknowledged < last; acknowledged++)
            {
                await catalog.AddAsync([acknowledged + 1]);
                await Task.Delay(20);
            }
        });
        await Tools.UntilAsync(() => acknowledged > 3 || writing.IsFaulted, "the first tracks");

        if (isPlanned)
        {
            sentinel.Ask("sentinel", "failover", "music");
        }
        else
        {
            redis.Kill();
        }

        await Tools.UntilAsync(() => sentinel.Ask("sentinel", "get-master-addr-by-name", "music").EndsWith($"{replica.Port}", StringComparison.Ordinal), "the fail-over");
        last = acknowledged + 5;
        await writing;

        await using Catalog promoted = await Catalog.OpenAsync(replica.Url);
        await promoted.AssertHoldsAsync(Enumerable.Range(1, acknowledged));
        await catalog.AssertHoldsAsync(Enumerable.Range(1, acknowledged));
    }
}
