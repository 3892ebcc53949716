using Afp.Audio;

namespace Afp.Tests.BroadcastTests;

public class SourceTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly float[] Programme = [.. Music.Hiss(5), .. Music.Track(1).Cut(0, 15), .. Music.Silence(12), .. Music.Track(2).Cut(0, 12)];

    private readonly ConcurrentQueue<string> _notices = new();

    [SkippableTheory]
    [InlineData("-c:a aac")]
    [InlineData("-c:a aac -hls_segment_type fmp4")]
    [InlineData("-c:a aac -hls_flags single_file")]
    [InlineData("-c:a mp3 -hls_flags program_date_time")]
    [InlineData("-c:a aac -hls_enc 1 -hls_enc_key 0123456789abcdef -hls_enc_key_url KEY")]
    [InlineData("-f lavfi -i color=s=64x64:r=10 -shortest -g 10 -c:v mpeg2video -c:a aac")]
    public async Task HLS_is_read_in_each_of_its_forms_through_a_master_playlist(string form)
    {
        Tools.Ffmpeg(["-i", Put("programme.wav", Programme), .. form.Replace("KEY", At("key")).Split(' '), "-hls_time", "4", "-hls_list_size", "0", At("media.m3u8")]);
        Put("media.m3u8", File.ReadAllText(At("media.m3u8")).Replace(Root, ""));
        Put("master.m3u8", "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=5000000,CODECS=\"a,b\"\nhuge.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=96000\nmedia.m3u8\n");
        using var site = new WebSite(visit => visit.AnswerFromAsync(Root));

        AssertIsProgramme(await MonitorAsync(site.Url("/master.m3u8")));
    }

    [SkippableFact]
    public async Task HLS_goes_on_through_a_change_of_codec_and_past_a_lost_segment_by_its_own_clock()
    {
        Tools.Ffmpeg("-i", Put("1.wav", Programme.Cut(0, 22)), "-c:a", "aac", At("1.ts"));
        Tools.Ffmpeg("-i", Put("3.wav", Programme.Cut(30, 14)), "-ar", "44100", At("3.mp3"));
        Put("list.m3u8", "#EXTM3U\n#EXT-X-PROGRAM-DATE-TIME:2026-03-01T13:00:00+01:00\n#EXTINF:22,\n1.ts\n#EXTINF:8,\n2.ts\n#EXT-X-DISCONTINUITY\n#EXTINF:14,\n3.mp3\n#EXT-X-ENDLIST");
        using var site = new WebSite(visit => visit.AnswerFromAsync(Root));

        List<MonitorResult> results = await MonitorAsync(site.Url("/list.m3u8"));

        AssertIsProgramme(results);
        Assert.Equal(44, (results[1].Occurrence.EndTime.Value - new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero)).TotalSeconds, 0.3);
        Assert.Contains(_notices, notice => notice.Contains("8 s are lost (the server answers 404"));
    }

    [SkippableTheory]
    [InlineData("mp3")]
    [InlineData("aac")]
    [InlineData("ogg")]
    public async Task Shoutcast_is_reached_through_a_local_link_a_redirect_a_playlist_and_a_dead_mirror(string extension)
    {
        Tools.Ffmpeg("-i", Put("programme.wav", [.. Programme, .. Music.Hiss(60)]), At($"programme.{extension}"));
        byte[] title = [3, .. Encoding.Latin1.GetBytes("StreamTitle='Café';x';StreamUrl='';".PadRight(48, '\0'))];
        byte[] stream = [.. File.ReadAllBytes(At($"programme.{extension}")).Chunk(4096).SelectMany(piece => piece.Concat(title))];
        using var station = new WebSite(visit => visit.SendAsync("ICY 200 OK\r\nicy-name: Test\r\nicy-metaint: 4096", stream));
        using var site = new WebSite(visit => visit.Path switch
        {
            "/listen" => visit.AnswerAsync("", 302, "Location: /links"),
            "/links" => visit.AnswerAsync($"[playlist]\r\nFile1=gone\r\nTitle1=A\r\nFile2={station.Url("/;")}\r\n"),
            _ => visit.AnswerAsync("", 404),
        });

        List<MonitorResult> results = await MonitorAsync(Put("radio.m3u", $"#EXTM3U\n{site.Url("/listen", "me:p%40ss@")}\n"), seconds: 50);

        AssertIsProgramme(results);
        Assert.Equal("Café';x", results[0].Occurrence.StreamTitle);
        Assert.Contains(_notices, notice => notice.Contains("silent for 10 s"));
        Assert.Contains(_notices, notice => notice.Contains("sound again after 12 s"));
        Assert.All(site.Visits, visit => Assert.Equal($"Basic {Convert.ToBase64String("me:p@ss"u8)}", visit.Headers["Authorization"]));
        Assert.DoesNotContain("Authorization", station.Visits.First().Headers);
    }

    [Fact]
    public async Task A_station_that_is_off_the_air_is_waited_for_whatever_it_answers()
    {
        int visits = 0;
        using var site = new WebSite(visit => Interlocked.Increment(ref visits) switch
        {
            1 => visit.SendAsync("HTTP/1.0 200 OK", Wav.Of(Music.Track(1).Cut(0, 10))),
            2 => visit.AnswerAsync(""),
            3 => visit.AnswerAsync("<html>Back soon</html>"),
            _ => visit.SendAsync("HTTP/1.0 200 OK", Wav.Of([.. Music.Track(2).Cut(0, 10), .. Music.Hiss(30)])),
        });

        List<MonitorResult> results = await MonitorAsync(site.Url("/"), seconds: 40);

        Assert.Equal(["1", "2"], results.Select(result => result.Error ?? result.Occurrence.Match.Track.Title));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_file_whose_download_breaks_is_heard_once_and_whole(bool takesRanges)
    {
        byte[] file = Wav.Of(Programme);
        using var site = new WebSite(visit => visit.Headers.GetValueOrDefault("Range") switch
        {
            null => visit.SendAsync($"HTTP/1.1 200 OK\r\nContent-Length: {file.Length}", file[..400_001]),
            "bytes=400001-" when takesRanges => visit.AnswerAsync(file[400_001..], 206),
            _ => visit.AnswerAsync(file),
        });

        AssertIsProgramme(await MonitorAsync(site.Url("/show.wav")));
    }

    [Theory]
    [InlineData("#EXTM3U\nfile://SECRET\n", "its playlist names no http or https URL")]
    [InlineData("[playlist]\nFile1=file://SECRET\n", "its playlist names no http or https URL")]
    [InlineData("#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:9,\nfile://SECRET\n#EXT-X-ENDLIST", "no http or https URL")]
    [InlineData("#EXTM3U\n#EXT-X-KEY:METHOD=AES-128,URI=\"file://SECRET\"\n#EXTINF:9,\na.ts\n", "no http or https URL")]
    [InlineData("#EXTM3U\n#EXT-X-KEY:METHOD=SAMPLE-AES,URI=\"key\"\n#EXTINF:9,\na.ts\n", "protected in a way that afp cannot read")]
    [InlineData("#EXTM3U\n/\n", "go round in a circle")]
    [InlineData("<html>Listen live!</html>", "it is a web page")]
    [InlineData("\0\u0001\u0002 nonsense", "not an audio or video file")]
    [InlineData(null, "it redirects to something that is no http or https URL")]
    public async Task What_can_never_play_fails_in_one_line_and_reads_no_local_file(string? answer, string cause)
    {
        string secret = Put("secret.wav", Music.Track(1));
        using var site = new WebSite(visit => answer is null ? visit.AnswerAsync("", 302, $"Location: file://{secret}") : visit.AnswerAsync(answer.Replace("SECRET", secret)));

        MonitorResult result = Assert.Single(await MonitorAsync(site.Url("/", "me:s3cret@")));

        Assert.StartsWith($"{site.Url("/")}: ", result.Error);
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public async Task A_bare_path_in_a_playlist_is_asked_of_its_server()
    {
        string secret = Put("secret.wav", Music.Track(1));
        using var site = new WebSite(visit => visit.Path == "/a.m3u" ? visit.AnswerAsync($"{secret}\n") : visit.AnswerAsync("", 404));

        MonitorResult result = Assert.Single(await MonitorAsync(site.Url("/a.m3u"), seconds: 1));

        Assert.Contains("404", result.Error);
        Assert.Contains(site.Visits, visit => visit.Path == secret);
    }

    [Fact]
    public async Task Several_files_are_monitored_and_one_that_fails_stops_no_other()
    {
        string[] inputs = [Put("a.wav", Programme), At("missing.wav"), Put("quiet.wav", Music.Hiss(5)), "rtmp://me:s3cret@127.0.0.1/live"];

        Run run = await Run.Afp(["monitor", .. inputs, "--json", "--catalog", library.Location]);

        Assert.Equal(2, run.Code);
        Assert.Equal([inputs[0], inputs[0]], run.Json.Select(play => play.GetProperty("source").GetString()));
        Assert.Contains("missing.wav: no such file", run.Errors);
        Assert.Contains("quiet.wav: no catalogued track was heard", run.Errors);
        Assert.Contains("rtmp://127.0.0.1/live: this is not a valid http or https URL", run.Errors);
    }

    [Theory]
    [InlineData("http://me:pw@host:8000/a@b", "http://host:8000/a@b")]
    [InlineData("http://me:p@s/s #@host/live", "http://host/live")]
    [InlineData("https://key@host/live#access_token=abc", "https://host/live")]
    [InlineData("https://host:8443/a b@c", "https://host:8443/a b@c")]
    [InlineData("http://me:pw@[::1]:80/;stream.mp3", "http://[::1]:80/;stream.mp3")]
    [InlineData("http://:pw@host/?user=me@example.org&any=pw", "http://host/?~DIGEST")]
    [InlineData("http://host/live?s3cret", "http://host/live?~DIGEST")]
    [InlineData("http://host/live;jsessionid=s3cret", "http://host/live;~?~DIGEST")]
    [InlineData("https://host/exp=1~hmac=s3/cret/live.m3u8", "https://host/~?~DIGEST")]
    [InlineData("http://host/live/me/s3cret/17.ts", "http://host/live/~/17.ts?~DIGEST")]
    [InlineData("me:pw@host:8000/live?t=s3cret", "host:8000/live?~DIGEST")]
    public void A_URL_is_shown_without_its_secrets(string url, string shown)
    {
        string hidden = UrlSecrets.Hide(url);

        Assert.Equal(shown, System.Text.RegularExpressions.Regex.Replace(hidden, "[0-9a-f]{10}$", "DIGEST"));
        Assert.Equal(hidden, UrlSecrets.Hide(hidden));
    }

    [Fact]
    public async Task Stations_that_differ_only_in_their_query_stay_apart_and_no_token_is_printed()
    {
        using var site = new WebSite(visit => visit.AnswerAsync(Wav.Of(Music.Track(visit.Path.Contains("id=1") ? 1 : 2).Cut(0, 15))));
        string[] urls = [site.Url("/play?id=1&k=s3cret"), site.Url("/play?id=2&k=s3cret")];

        Run run = (await Run.Afp(["monitor", .. urls, "--json", "--webhook", site.Url("/hook"), "--catalog", library.Location])).Succeeded();

        string SourceOf(string title) => run.Json.Single(play => play.GetProperty("title").GetString() == title).GetProperty("source").GetString();
        Assert.NotEqual(SourceOf("1"), SourceOf("2"));
        Assert.Contains($"input 2 is called {SourceOf("2")}", run.Errors);
        Assert.Contains(site.Visits, visit => visit.Path == "/play?id=1&k=s3cret");
        Assert.DoesNotContain("s3cret", run.Output + run.Errors + string.Concat(site.Visits.Select(visit => visit.Body)));
    }

    [Theory]
    [InlineData("identify URL --json")]
    [InlineData("ingest LIST --json")]
    [InlineData("compare URL URL")]
    [InlineData("list URL")]
    [InlineData("monitor 127.0.0.1:9/live?k=s3cret")]
    [InlineData("monitor 127.0.0.1:9?k=s3cret")]
    public async Task A_URL_in_the_wrong_place_keeps_its_secret_too(string command)
    {
        const string Url = "http://me:s3cret@127.0.0.1:9/live?k=s3cret";
        string[] arguments = command.Replace("URL", Url).Replace("LIST", Put("stations.m3u", Url)).Split(' ');
        System.Diagnostics.ProcessStartInfo info = Run.Info(arguments);
        info.Environment["AFP_CATALOG"] = library.Location;

        Run run = await Run.Of(info);

        run.FailedWith("127.0.0.1:9");
        Assert.DoesNotContain("s3cret", run.Output + run.Errors);
    }

    private static void AssertIsProgramme(List<MonitorResult> results)
    {
        Assert.Equal(["1", "2"], results.Select(result => result.Error ?? result.Occurrence.Match.Track.Title));
        double[] times = [.. results.SelectMany(result => new[] { result.Occurrence.Start.TotalSeconds, result.Occurrence.End.Value.TotalSeconds })];
        Assert.Equal([5, 20, 32, 44], times, (expected, actual) => Math.Abs(expected - actual) < 0.7);
    }

    private async Task<List<MonitorResult>> MonitorAsync(string source, double? seconds = null)
    {
        using var recognizer = new Recognizer(library.Catalog, new() { Notice = _notices.Enqueue });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var options = new MonitorOptions { Part = new() { Duration = seconds is null ? null : TimeSpan.FromSeconds(seconds.Value) } };
        return await recognizer.MonitorAllAsync([source], options, patience.Token).ToListAsync();
    }
}
