using System.Text.Json;

namespace Afp.Tests.BroadcastTests;

/// <summary>These run at the pace of a real broadcast.</summary>
public class LiveTests(Library library) : TempFolder, IClassFixture<Library>
{
    private const double ToleranceSeconds = 1.5;

    private static readonly float[] Programme = [.. Music.Hiss(10), .. Music.Track(1).Cut(0, 30), .. Music.Track(2).Cut(0, 10), .. Music.Hiss(40)];

    [SkippableFact]
    public async Task Icecast_is_killed_in_mid_play_while_other_sources_hang_and_the_times_stay_true()
    {
        Tools.Need("icecast2");
        Tools.Ffmpeg("-i", Put("programme.wav", Programme), "-ar", "44100", "-b:a", "128k", At("programme.mp3"));
        using var icecast = new IcecastProcess();
        using var stuck = new WebSite(_ => Task.Delay(TimeSpan.FromMinutes(2)));
        using var hook = new WebSite(visit => visit.AnswerAsync("", 204));
        using var stop = new CancellationTokenSource();
        await icecast.RestartAsync();
        DateTimeOffset began = DateTimeOffset.UtcNow;
        Task broadcast = Task.Run(() => icecast.BroadcastAsync("live", File.ReadAllBytes(At("programme.mp3")), 128_000, began, stop.Token));
        string url = icecast.UrlOf("live").Replace("//", "//desk:s3cret@");

        await UntilAsync(began, 3);
        Run run = await Run.Of(Run.Interruptible("monitor", stuck.Url("/"), url, "--webhook", hook.Url("/"), "--json", "--catalog", library.Location), meanwhile: async process =>
        {
            await UntilAsync(began, 25);
            icecast.Kill();
            await UntilAsync(began, 29);
            await icecast.RestartAsync();
            await UntilAsync(began, 38);
            await icecast.SetTitleAsync("live", "It's <b>\"Två\"");
            await UntilAsync(began, 54);

            // Twice, as timeout does.
            Tools.Succeed("sh", "-c", $"kill -INT {process.Id}; sleep 0.02; kill -INT {process.Id}");
        });
        await stop.CancelAsync();
        await broadcast.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        Assert.Equal(["1", "2"], run.Json.Select(play => play.GetProperty("title").GetString()));
        AssertAired(run.Json[0], began, 10, 40);
        AssertAired(run.Json[1], began, 40, 50);
        Assert.Equal(30, run.Json[1].GetProperty("start").GetDouble() - run.Json[0].GetProperty("start").GetDouble(), ToleranceSeconds);
        Assert.Equal(url.Replace("desk:s3cret@", ""), run.Json[0].GetProperty("source").GetString());
        Assert.Equal("It's <b>\"Två\"", run.Json[1].GetProperty("streamTitle").GetString());
        Assert.Equal(run.Lines, hook.Visits.Select(visit => visit.Body));
        Assert.Matches(@"/live: down \(.*\n(.*\n)*.*/live: up again after \d+ s", run.Errors);
        Assert.Contains($"{stuck.Url("/")}: down (nothing came for 15 s)", run.Errors);
        Assert.DoesNotContain("s3cret", run.Output + run.Errors);
    }

    [SkippableFact]
    public async Task Live_HLS_loses_nothing_to_a_short_outage_and_keeps_time_across_a_long_one()
    {
        Tools.Ffmpeg("-i", Put("programme.wav", Programme), "-ar", "48000", "-c:a", "aac", "-hls_time", "1.024", "-hls_list_size", "0", "-hls_segment_filename", At("%d.ts"), At("all.m3u8"));
        DateTimeOffset began = DateTimeOffset.UtcNow.AddSeconds(-7);
        Task AnswerAsync(Visit visit)
        {
            int end = (int)((DateTimeOffset.UtcNow - began).TotalSeconds / 1.024);
            int kept = visit.Path == "/long.m3u8" ? 30 : 3;
            IEnumerable<int> numbers = Enumerable.Range(0, end).TakeLast(kept);
            string playlist = $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:{numbers.First()}\n{string.Concat(numbers.Select(number => $"#EXTINF:1.024,\n{number}.ts\n"))}";
            return visit.Path.EndsWith(".ts", StringComparison.Ordinal) ? visit.AnswerFromAsync(Root) : visit.AnswerAsync(playlist);
        }

        using var site = new WebSite(AnswerAsync);
        var notices = new ConcurrentQueue<string>();
        using var recognizer = new Recognizer(library.Catalog, new() { Notice = notices.Enqueue, Part = new() { Duration = TimeSpan.FromSeconds(48) } });

        Task<List<MonitorResult>> monitoring = recognizer.MonitorAllAsync([site.Url("/long.m3u8"), site.Url("/short.m3u8")]).ToListAsync().AsTask();
        await UntilAsync(began, 22);
        site.Dispose();
        await UntilAsync(began, 28);
        site.Start();

        foreach (IGrouping<string, MonitorResult> source in (await monitoring).GroupBy(result => result.Source))
        {
            JsonElement[] plays = [.. source.Select(result => JsonElement.Parse(result.Occurrence.ToJson()))];
            Assert.Equal(["1", "2"], plays.Select(play => play.GetProperty("title").GetString()));
            AssertAired(plays[0], began, 10, 40);
            AssertAired(plays[1], began, 40, 50);
            Assert.Contains(notices, notice => notice.Contains($"{source.Key}: up again"));
        }

        Assert.Equal(4, (await monitoring).Count);
    }

    private static Task UntilAsync(DateTimeOffset began, double seconds) => Tools.UntilAsync(() => DateTimeOffset.UtcNow >= began.AddSeconds(seconds), $"second {seconds}");

    private static void AssertAired(JsonElement play, DateTimeOffset began, double start, double end)
    {
        Assert.Equal(start, (play.GetProperty("startTime").GetDateTimeOffset() - began).TotalSeconds, ToleranceSeconds);
        Assert.Equal(end, (play.GetProperty("endTime").GetDateTimeOffset() - began).TotalSeconds, ToleranceSeconds);
    }
}
