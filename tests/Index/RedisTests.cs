using Afp.Storage.Stores;

namespace Afp.Tests.IndexTests;

public class RedisTests(Library library) : TempFolder, IClassFixture<Library>
{
    [Theory]
    [InlineData("redis://host", "redis://host", null, null, "default")]
    [InlineData("redis://:p%40ss@host:1/3?name=a%20b", "redis://host:1/3?name=a%20b", null, "p@ss", "a b")]
    [InlineData("rediss://me:p/a#s?s@w@[::1]:1?name=x@y", "rediss://[::1]:1?name=x@y", "me", "p/a#s?s@w", "x@y")]
    public void An_address_is_taken_apart_and_shown_without_its_password(string url, string display, string? user, string? password, string name)
    {
        RedisAddress address = RedisAddress.Parse(url);
        Assert.Equal((display, user, password, name), (address.Display, address.Options.User, address.Options.Password, address.CatalogName));
    }

    [Theory]
    [InlineData("redis://:pw@10.0.0.1:1,10.0.0.2/3", "10.0.0.1:1 10.0.0.2:6379", null)]
    [InlineData("redis://10.0.0.1,[::1]:2?serviceName=music", "10.0.0.1:26379 [::1]:2", "music")]
    [InlineData("redis://10.0.0.1:1,10.0.0.2:2,serviceName=music?name=a", "10.0.0.1:1 10.0.0.2:2", "music")]
    public void An_address_may_name_several_nodes_and_a_Sentinel_service(string url, string nodes, string? service)
    {
        RedisAddress address = RedisAddress.Parse(url);
        Assert.Equal((nodes, service), (string.Join(' ', address.Options.EndPoints), address.Options.ServiceName));
    }

    [Theory]
    [InlineData("redis://u:secret@")]
    [InlineData("redis://u:secret@host:99999")]
    [InlineData("redis://u:secret@host/music")]
    [InlineData("redis://u:secret@host?nmae=x")]
    [InlineData("http://u:secret@host")]
    [InlineData("redis://host?password=secret")]
    [InlineData("redis://host?auth=secret")]
    [InlineData("redis://host:1,host:2,password=my@secret")]
    public void A_bad_address_is_refused_without_its_password(string url) => Assert.DoesNotContain("secret", Assert.Throws<CatalogException>(() => RedisAddress.Parse(url)).Message);

    [SkippableFact]
    public async Task Redis_and_the_file_give_the_same_answers()
    {
        using RedisServer redis = await RedisServer.StartAsync();
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        using var recognizer = new Recognizer(catalog);
        foreach (int number in Enumerable.Range(1, 6).Reverse())
        {
            await recognizer.IngestAsync(library.At($"music/{number}.wav"));
        }

        int matched = 0;
        foreach (int number in Enumerable.Range(1, 7))
        {
            float[] query = Music.Track(number).Cut(number, 4).InNoise(-3 * number);
            Identification fromFile = await library.Recognizer.IdentifyAsync(query, Music.Rate);
            Assert.Equal(fromFile, await recognizer.IdentifyAsync(query, Music.Rate));
            matched += fromFile.Count;
        }

        Assert.InRange(matched, 3, 6);
    }

    [SkippableFact]
    public async Task Names_and_databases_keep_catalogues_apart_whatever_they_hold()
    {
        using RedisServer redis = await RedisServer.StartAsync();
        string[] places = ["?name=a", "?name=*", "?name=a:%7B", "?name=%7Ba%7D", "/2?name=a"];
        foreach (bool checking in (bool[])[false, true])
        {
            foreach ((int index, string place) in places.Index())
            {
                await using Catalog catalog = await Catalog.OpenAsync(redis.Url + place);
                await (checking ? catalog.AssertHoldsAsync([index + 1]) : catalog.AddAsync([index + 1]));
                Assert.Equal(0, (await catalog.CheckAsync(repair: true)).UnusedBlobs);
            }
        }
    }

    [SkippableFact]
    public async Task An_ACL_user_works_over_TLS_and_an_unknown_authority_is_refused()
    {
        (TestCertificate tls, int port) = (TestCertificate.In(this), LoopbackPorts.Take());
        using RedisServer redis = await RedisServer.StartAsync("--tls-port", $"{port}", "--tls-cert-file", tls.Certificate, "--tls-key-file", tls.Key, "--tls-auth-clients", "no");
        redis.Ask("acl", "setuser", "afp", "on", ">s3cret", "~afp:*", "+@all", "-@dangerous", "+info");
        redis.Ask("acl", "setuser", "default", "off");
        await using Catalog catalog = await Catalog.OpenAsync($"rediss://afp:s3cret@127.0.0.1:{port}?ca={Uri.EscapeDataString(tls.Authority)}");
        await catalog.AddAsync([1, 2]);
        await catalog.AssertHoldsAsync([1, 2]);
        Assert.Contains("TLS", (await Assert.ThrowsAsync<CatalogException>(() => Catalog.OpenAsync($"rediss://afp:s3cret@127.0.0.1:{port}"))).Message);
    }

    [SkippableFact]
    public async Task A_client_certificate_and_a_bundle_of_authorities_work()
    {
        (TestCertificate tls, TestCertificate other, int port) = (TestCertificate.In(this), TestCertificate.In(this, "other"), LoopbackPorts.Take());
        using RedisServer redis = await RedisServer.StartAsync("--tls-port", $"{port}", "--tls-cert-file", tls.Certificate, "--tls-key-file", tls.Key, "--tls-ca-cert-file", other.Authority);
        string url = $"rediss://127.0.0.1:{port}?ca={Put("bundle.pem", $"{File.ReadAllText(other.Authority)}\n{File.ReadAllText(tls.Authority)}")}";

        await using Catalog byPem = await Catalog.OpenAsync($"{url}&cert={other.Certificate}&key={other.Key}"), byPfx = await Catalog.OpenAsync($"{url}&cert={other.Pfx}");
        await byPem.AddAsync([1]);

        await byPfx.AssertHoldsAsync([1]);
        Assert.Contains("cert=", (await Assert.ThrowsAsync<CatalogException>(() => Catalog.OpenAsync(url))).Message);
        Assert.Contains("TLS", (await Assert.ThrowsAsync<CatalogException>(() => Catalog.OpenAsync($"rediss://127.0.0.1:{port}?ca={other.Authority}&cert={other.Pfx}"))).Message);
    }

    [SkippableFact]
    public async Task A_full_server_can_still_be_repaired_and_emptied()
    {
        using RedisServer redis = await RedisServer.StartAsync();
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        await catalog.AddAsync(Enumerable.Range(1, 30));
        redis.Ask("config", "set", "maxmemory", "1");

        await catalog.RemoveAsync(Enumerable.Range(1, 25).Select(FakeTracks.Id));
        await catalog.CheckAsync(repair: true);
        await catalog.AssertHoldsAsync(Enumerable.Range(26, 5));
        await catalog.RemoveAsync(await catalog.IdsAsync());

        Assert.Equal("1", redis.Ask("dbsize"));
    }

    [SkippableFact]
    public async Task A_writer_that_waits_for_a_replica_holds_up_no_reader()
    {
        Tools.NeedLinux();
        using RedisServer redis = await RedisServer.StartAsync("--repl-diskless-sync-delay", "0");
        using RedisServer replica = await RedisServer.StartAsync("--replicaof", "127.0.0.1", $"{redis.Port}");
        await Tools.UntilAsync(() => redis.Ask("info", "replication").Contains("state=online"), "the replica");
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        await catalog.AddAsync([1]);

        replica.Signal("STOP");
        Task writing = catalog.AddAsync([2]);
        await Tools.UntilAsync(() => redis.Ask("info", "clients").Contains("blocked_clients:1"), "the writer to wait");

        // On the writer's connection, each of these would wait for one WAIT to end, and together they would outlast its patience.
        for (int read = 0; read < 20; read++)
        {
            Assert.Equal(1, (await catalog.GetStatsAsync()).Tracks);
        }

        replica.Signal("CONT");
        await writing;
        await catalog.AssertHoldsAsync([1, 2]);
    }

    [SkippableFact]
    public async Task A_wrong_password_and_an_absent_server_get_one_line()
    {
        using RedisServer redis = await RedisServer.StartAsync("--requirepass", "right");
        Run wrong = await Run.Afp("ingest", library.At("music"), "--catalog", $"redis://:hunter2@127.0.0.1:{redis.Port}");
        wrong.FailedWith($"127.0.0.1:{redis.Port}", "password");
        Assert.DoesNotContain("hunter2", wrong.Errors);
        (await Run.Afp("list", "--catalog", redis.Url)).FailedWith("password");
        (await Run.Afp("list", "--catalog", $"redis://:right@127.0.0.1:{redis.Port}/99")).FailedWith("database");
        Assert.Equal("0", redis.Ask("-a", "right", "dbsize"));
        redis.Kill();
        (await Run.Afp("identify", library.At("music/1.wav"), "--catalog", redis.Url)).FailedWith("cannot be reached");
    }

    [SkippableFact]
    public async Task Eviction_and_no_persistence_are_warned_of()
    {
        using RedisServer redis = await RedisServer.StartAsync();
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        Assert.Empty(await catalog.GetWarningsAsync());
        redis.Ask("config", "set", "maxmemory-policy", "allkeys-lru", "appendonly", "no");
        Assert.Collection(await catalog.GetWarningsAsync(), warning => Assert.Contains("evict", warning), warning => Assert.Contains("persist", warning));
    }

    [SkippableFact]
    public async Task A_full_server_refuses_tracks_and_loses_none()
    {
        using RedisServer redis = await RedisServer.StartAsync();
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        await catalog.AddAsync([1]);
        redis.Ask("config", "set", "maxmemory", "1");
        Assert.Contains("out of memory", (await Assert.ThrowsAsync<CatalogException>(() => catalog.AddAsync([2]))).Message);
        redis.Ask("config", "set", "maxmemory", "0");
        await catalog.AssertHoldsAsync([1]);
    }

    [SkippableFact]
    public async Task Restarts_in_the_middle_of_an_ingest_lose_nothing()
    {
        using RedisServer redis = await RedisServer.StartAsync();
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        (int acknowledged, bool restarting) = (0, true);
        Task writing = Task.Run(async () =>
        {
            for (; restarting; acknowledged++)
            {
                await catalog.AddAsync([acknowledged + 1]);
            }
        });
        for (int restart = 0; restart < 3; restart++)
        {
            int next = acknowledged + 5;
            await Tools.UntilAsync(() => acknowledged >= next || writing.IsFaulted, "the writer to go on");
            await redis.RestartAsync();
        }

        restarting = false;
        await writing;
        await catalog.AssertHoldsAsync(Enumerable.Range(1, acknowledged));
    }

    [SkippableFact]
    public async Task A_server_that_is_gone_gives_an_error_even_for_cached_pages()
    {
        using RedisServer redis = await RedisServer.StartAsync();
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        using var recognizer = new Recognizer(catalog);
        await recognizer.IngestAsync(library.At("music/1.wav"));
        Assert.Empty(await recognizer.IdentifyAsync(Music.Track(2).Cut(0, 3), Music.Rate));
        redis.Kill();
        await Assert.ThrowsAsync<CatalogException>(() => recognizer.IdentifyAsync(Music.Track(2).Cut(0, 3), Music.Rate));
    }
}
