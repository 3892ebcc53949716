using System.Text.Json;
using Afp.Audio;

namespace Afp.Tests.CliTests;

public class CommandTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly float[] Clip = Music.Track(2).Cut(12.5, 5);

    [Fact]
    public async Task The_demo_gets_every_recording_right() => Assert.Contains("7 of 7 right", (await Run.Afp("demo")).Succeeded().Output);

    [Fact]
    public async Task Identify_prints_the_promised_JSON_in_order_with_its_exit_codes()
    {
        Put("q/a.wav", Clip);
        Put("q/b.wav", Music.Track(9).Cut(0, 4));
        Run run = await Run.Afp("identify", At("q"), "--json", "--no-denoise", "--catalog", library.Location);
        string id = (await library.Catalog.ListAsync().ToListAsync())[1].Id;
        (JsonElement offset, JsonElement confidence) = (run.Json[0].GetProperty("matches")[0].GetProperty("offset"), run.Json[0].GetProperty("matches")[0].GetProperty("confidence"));
        Assert.Matches("^[0-9a-f]{16}$", id);
        Assert.Equal(12.5, offset.GetDouble(), 0.025);
        Assert.InRange(confidence.GetDouble(), 0.999, 1);
        JsonElement end = run.Json[0].GetProperty("matches")[0].GetProperty("queryEnd");
        Assert.Equal(Clip.Length / (double)Music.Rate, end.GetDouble(), 0.3);
        Assert.Equal(
        [
            $$"""{"query":{{Quoted(At("q/a.wav"))}},"matches":[{"id":"{{id}}","path":{{Quoted(library.At("music/2.wav"))}},"title":"2","artist":null,"offset":{{offset}},"confidence":{{confidence}},"tempo":1.0,"pitch":0.0,"queryStart":0.0,"queryEnd":{{end}},"paths":[{{Quoted(library.At("music/2.wav"))}}],"tags":{{"{}"}}}],"error":null}""",
            $$"""{"query":{{Quoted(At("q/b.wav"))}},"matches":[],"error":null}""",
        ], run.Lines);
        Assert.Equal((1, ""), (run.Code, run.Errors));
        Assert.Matches(@"a\.wav +2 +0:12\.5 ", (await Run.Afp("identify", At("q/a.wav"), "--catalog", library.Location)).Succeeded().Output);
    }

    [Fact]
    public async Task Effort_and_least_confidence_reach_identify_and_monitor()
    {
        string query = Put("q.wav", Clip);
        foreach (string command in (string[])["identify", "monitor"])
        {
            (await Run.Afp(command, query, "--effort", "quick", "--min-confidence", "0.999", "--catalog", library.Location)).Succeeded();
            Assert.Equal(1, (await Run.Afp(command, query, "--effort", "deep", "--min-confidence", "1", "--catalog", library.Location)).Code);
        }
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    [InlineData("DOTNET_EnableAVX2", "0")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "256")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512")]
    public async Task Every_vector_width_gives_the_same_answers(string setting, string value)
    {
        string easy = Put("easy.wav", new MemorySource(Music.Interleave(Clip, Clip), Music.Rate, 2).ToRate(44100).ReadAll(), 44100, channels: 2);
        string faint = Put("faint.wav", Music.Track(3).Cut(9, 10).InNoise(-22).Times(0.02));
        string faintAndFast = Put("fast.wav", Augment.Steps.SpeedChange.Resample(Music.Track(4).Cut(9, 10), 1.2).InNoise(-18).Times(0.02));
        string[] arguments = ["identify", easy, faint, faintAndFast, "--json", "--catalog", library.Location];
        var info = Run.Built(arguments);
        info.Environment[setting] = value;

        Assert.Equal((await Run.Afp(arguments)).Succeeded().Output, (await Run.Of(info)).Succeeded().Output);
    }

    [SkippableFact]
    public async Task Each_bad_file_gets_one_line_and_the_others_are_done()
    {
        Tools.Ffmpeg("-f", "lavfi", "-i", "color=s=32x32:d=1", "-c:v", "mpeg4", At("mute.mp4"));
        (string Path, string Cause)[] bad =
        [
            (Put("empty.wav", ""), "empty"), (Put("text.mp3", "These are the lyrics."), "not an audio"), (At("mute.mp4"), "no sound"),
            (Put("nan.wav", Wav.Of([.. Clip, .. Clip.Select(_ => float.NaN)], bits: 32, isFloat: true)), "NaN"), (At("missing.flac"), "no such file"), (Put("header.wav", Wav.Of([])), "no samples"),
        ];
        foreach (string command in (string[])["ingest", "identify"])
        {
            Run run = await Run.Afp([command, .. bad.Select(file => file.Path), Put("good.wav", Clip), "--json", "--catalog", At("c.afp")]);
            string[] lines = run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries);
            Assert.Equal((2, bad.Length), (run.Code, lines.Length));
            Assert.All(bad.Zip(lines), pair => Assert.Matches($"{Path.GetFileName(pair.First.Path)}: .*{pair.First.Cause}", pair.Second));
            Assert.Equal([.. bad.Select(_ => JsonValueKind.String), JsonValueKind.Null], run.Json.Select(line => line.GetProperty("error").ValueKind));
        }
    }

    [SkippableFact]
    public async Task Names_stay_text_in_JSON_CSV_labels_and_the_terminal()
    {
        Tools.NeedLinux();
        const string Name = "-песня \"1\", [red] 🎵.wav", Title = "=1+1,\"<script>\"\t\u001b[31m[/]";
        Put(Name, Wav.Of(Clip, title: Title));
        Put("@list.wav", Clip);
        async Task<Run> AfpAsync(params string[] arguments)
        {
            var info = Run.Info([.. arguments, "--catalog", "c.afp"]);
            info.WorkingDirectory = Root;
            return (await Run.Of(info)).Succeeded();
        }

        await AfpAsync("ingest", Name);
        JsonElement track = Assert.Single((await AfpAsync("list", "--json")).Json);
        Assert.Equal((At(Name), Title), (track.GetProperty("path").GetString(), track.GetProperty("title").GetString()));
        string cell = $",\"'{Title.Replace("\"", "\"\"")}\",";
        Assert.Contains(cell, (await AfpAsync("identify", "@list.wav", "--csv")).Lines[1]);
        Assert.Contains(cell, (await AfpAsync("monitor", Name, "--csv")).Lines[1]);
        Assert.Equal(3, Assert.Single((await AfpAsync("monitor", Name, "--labels")).Lines).Split('\t').Length);
        string table = (await AfpAsync("list")).Output;
        Assert.Contains(Name, table);
        Assert.DoesNotContain('\u001b', table);
    }

    [Fact]
    public async Task A_track_whose_file_is_gone_is_removed_by_path_id_or_folder()
    {
        string[] catalog = ["--catalog", At("c.afp")];
        Run added = await Run.Afp(["ingest", .. Enumerable.Range(1, 4).Select(number => Put($"m/{number}/t.wav", Music.Track(number))), "--json", .. catalog]);
        Directory.Delete(At("m"), recursive: true);
        (await Run.Afp(["remove", Path.Join(Root, "m", "2", "t.wav"), added.Json[0].GetProperty("id").GetString(), Path.Join(Root, "m", "3"), "", .. catalog])).FailedWith("no such track");
        Assert.Equal(1, (await Run.Afp(["stats", "--json", .. catalog])).Json[0].GetProperty("tracks").GetInt32());
        Assert.Equal(1, (await Run.Afp(["identify", Put("q.wav", Clip), .. catalog])).Code);
    }

    [SkippableFact]
    public async Task The_first_run_makes_its_folder_and_identify_says_to_ingest()
    {
        Tools.NeedLinux();
        Task<Run> AfpAsync(string command)
        {
            var info = Run.Info([command, Put("a.wav", Clip)]);
            info.Environment["XDG_DATA_HOME"] = Path.Join(Root, "new", "data");
            return Run.Of(info);
        }

        (await AfpAsync("identify")).FailedWith("afp ingest");
        Assert.False(Directory.Exists(Path.Join(Root, "new")));
        (await AfpAsync("ingest")).Succeeded();
        Assert.Equal("catalog.afp", Path.GetFileName(Assert.Single(Directory.GetFiles(At("new/data/afp")))));
        (await AfpAsync("remove")).Succeeded();
        (await AfpAsync("identify")).FailedWith("afp ingest");
    }

    [Theory]
    [InlineData("x")]
    [InlineData("my notes, which are not a catalogue")]
    [InlineData(null)]
    public async Task A_file_that_is_no_catalogue_is_refused_and_left_as_it_was(string? text)
    {
        using (var other = new Storage.Stores.SqliteConnection(At("other.db"), "other", generation: 0))
        {
            other.Execute("CREATE TABLE recipes (name)");
        }

        string path = text is null ? At("other.db") : Put("notes.txt", text);
        byte[] before = File.ReadAllBytes(path);
        (await Run.Afp("ingest", Put("a.wav", Clip), "--catalog", path)).FailedWith(path, "not an afp catalogue");
        Assert.Equal(before, File.ReadAllBytes(path));
    }

    [Theory]
    [InlineData("identify", "Required argument")]
    [InlineData("identify a.wav --tpo 3", "unknown option '--tpo'")]
    [InlineData("identify a.wav --top 0", "from 1 to 1000")]
    [InlineData("identify a.wav --effort hard", "choose quick, normal, deep")]
    [InlineData("monitor a.wav --min-confidence 95", "from 0 to 1")]
    [InlineData("list --json --csv", "choose one")]
    [InlineData("idnetify", "unknown command")]
    [InlineData("augment a.wav b.wav --preset loud", "unknown preset 'loud'")]
    [InlineData("evaluate peaks --music nowhere", "nowhere: no such file or folder")]
    [InlineData("denoise a.wav b.wav --method magic", "choose subtract")]
    [InlineData("denoise a.wav b.wav --taps 9", "--taps does not apply")]
    [InlineData("denoise a.wav b.ogg", "must end in")]
    public async Task Bad_usage_gets_one_line(string arguments, string cause) => (await Run.Afp(arguments.Split(' '))).FailedWith(cause);

    [Fact]
    public async Task Monitor_reads_raw_samples_and_announces_then_reports()
    {
        byte[] raw = Wav.Of(Music.Interleave([.. Music.Hiss(3), .. Clip], [.. Music.Hiss(3), .. Clip]), channels: 2)[44..];
        Run run = await Run.Of(Run.Info(["monitor", "-", "--raw", "s16le", "--rate", "16000", "--channels", "2", "--events", "--json", "--catalog", library.Location]), raw);
        Assert.Equal([JsonValueKind.Null, JsonValueKind.Number], run.Succeeded().Json.Select(line => line.GetProperty("end").ValueKind));
        Assert.Equal(9.5, run.Json[1].GetProperty("offset").GetDouble() - run.Json[1].GetProperty("start").GetDouble(), 0.03);
        Assert.Equal(1, (await Run.Afp("monitor", Put("hiss.wav", Music.Hiss(2)), "--catalog", library.Location)).Code);
    }

    [Fact]
    public async Task Export_import_and_check_carry_a_catalogue_over()
    {
        (await Run.Afp("export", library.Location, "--catalog", library.Location)).FailedWith("would replace");
        (await Run.Afp("export", At("all.afpx"), "--catalog", library.Location)).Succeeded();
        (await Run.Afp("import", At("all.afpx"), "--catalog", At("copy.afp"))).Succeeded();
        Assert.Contains("whole: 6 tracks", (await Run.Afp("check", "--catalog", At("copy.afp"))).Succeeded().Output);
        Assert.Equal((await Run.Afp("list", "--csv", "--catalog", library.Location)).Output, (await Run.Afp("list", "--csv", "--catalog", At("copy.afp"))).Output);
    }

    private static string Quoted(string text) => JsonSerializer.Serialize(text);
}
