using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Afp.Server;
using Afp.Training.Commands;
using static Afp.Tests.Support.Clients;

namespace Afp.Tests.CliTests;

/// <summary>
/// Scripts rely on release 1's flags, JSON fields and CSV columns. New ones may follow them, and nothing here is ever
/// taken out or changed.
/// </summary>
public class ReleasedInterfaceTests(Library library) : TempFolder, IClassFixture<Library>
{
    private const string TrackFields = "id:text path:text title:text artist:null duration:number";
    private const string MatchFields = "id:text path:text title:text artist:null offset:number confidence:number tempo:number pitch:number";
    private const string SpanFields = "firstStart:number firstEnd:number secondStart:number secondEnd:number tempo:number pitch:number";

    private static readonly float[] Clip = Music.Track(2).Cut(12, 6);

    public static TheoryData<string> Flags => [.. File.ReadLines(Fixtures.Path("release-1-flags.txt"))];

    [Theory]
    [MemberData(nameof(Flags))]
    public async Task Every_flag_and_choice_is_still_there(string line)
    {
        string[] command = line.Split(": ")[0].Split(' ');
        string help = (await Run.Of(Run.Built([.. command[1..], "--help"], command[0]))).Succeeded().Output;
        string[] usages = [.. help.Split('\n').Select(row => row.Trim().Split("  ")[0])];

        foreach (string[] flag in line.Split(": ")[1].Split(' ').Select(flag => flag.Split('=', '|')))
        {
            string usage = Assert.Single(usages, usage => usage.StartsWith('-') && usage.Split(' ', ',').Contains(flag[0]));
            Assert.All(flag[1..], choice => Assert.Contains(choice, usage.Split('<', '|', '>'), StringComparer.OrdinalIgnoreCase));
        }
    }

    [Fact]
    public void A_choice_may_be_written_in_capitals()
    {
        ParseResult given = TrainCommand.Create().Parse("--music music --out run --style Paper");

        Assert.Empty(given.Errors);
        Assert.Equal("paper", given.GetValue<string>("--style"));
    }

    [Theory]
    [InlineData("list", TrackFields)]
    [InlineData("stats", "catalog:text tracks:number duration:number postings:number bytes:number format:number")]
    [InlineData("check", "whole:flag tracks:number problems:list unusedBlobs:number repaired:flag")]
    [InlineData("ingest QUERY", $"file:text status:text {TrackFields} error:null")]
    [InlineData("export EXPORT", "file:text tracks:number")]
    [InlineData("import EXPORT", "added:number present:number")]
    [InlineData("monitor QUERY", $"start:number end:number {MatchFields}")]
    [InlineData("remove MUSIC", TrackFields)]
    public async Task A_catalogue_command_keeps_its_fields_and_columns(string command, string fields)
    {
        Put("all.afpx", (await library.Catalog.ExportAsync()).ToArray());
        foreach (string format in (string[])["--json", "--csv"])
        {
            File.Copy(library.Location, At("copy.afp"), overwrite: true);
            AssertStartsWith(fields, await AfpAsync($"{command} {format} --catalog COPY"));
        }
    }

    [Theory]
    [InlineData("demo MUSIC", $"recording:text expected:text right:flag {MatchFields}")]
    [InlineData("augment QUERY OUTPUT", "input:text output:text preset:text drawn:list error:null")]
    [InlineData("evaluate peaks --music MUSIC --preset reverb --front-end none --count 1",
        "preset:text frontEnd:text stage:text precision:number precisionLow:number precisionHigh:number recall:number recallLow:number recallHigh:number "
        + "f1:number f1Low:number f1High:number cqtL1:number cqtPsnr:number cqtSsim:number salienceL1:number saliencePsnr:number salienceSsim:number "
        + "quadSurvival:number quadsFindable:number snr:null clips:number")]
    [InlineData("evaluate identify --music MUSIC --preset reverb --front-end none --count 1",
        "preset:text frontEnd:text snr:null seconds:number queries:number unknownQueries:number right:number rightLow:number rightHigh:number "
        + "wrong:number wrongLow:number wrongHigh:number falseMatch:number falseMatchLow:number falseMatchHigh:number")]
    [InlineData("evaluate audio --music MUSIC --method wiener --count 1",
        "method:text snr:number clips:number snrGain:number siSdr:number siSdrGain:number siSdrGainLow:number siSdrGainHigh:number melStft:number fwSnrSeg:number")]
    public async Task A_research_command_keeps_its_fields_and_columns(string command, string fields)
    {
        AssertStartsWith(fields, await AfpAsync($"{command} --json"));
        AssertStartsWith(fields, await AfpAsync($"{command} --csv"));
    }

    [Fact]
    public async Task Identify_keeps_its_fields_and_columns()
    {
        File.Copy(library.Location, At("copy.afp"));
        JsonElement answer = (await AfpAsync("identify QUERY --json --catalog COPY")).Json[0];

        AssertStartsWith("query:text matches:list error:null", answer);
        AssertStartsWith(MatchFields, answer.GetProperty("matches")[0]);
        AssertStartsWith($"query {MatchFields} error", await AfpAsync("identify QUERY --csv --catalog COPY"));
    }

    [Fact]
    public async Task Duplicates_keeps_its_fields_and_columns()
    {
        await AfpAsync("ingest MUSIC QUERY --catalog COPY");
        JsonElement pair = (await AfpAsync("duplicates --json --catalog COPY")).Json[0];

        AssertStartsWith("first:object second:object spans:list", pair);
        AssertStartsWith(TrackFields, pair.GetProperty("first"));
        AssertStartsWith(TrackFields, pair.GetProperty("second"));
        AssertStartsWith(SpanFields, pair.GetProperty("spans")[0]);
        AssertStartsWith($"firstId firstPath secondId secondPath {SpanFields}", await AfpAsync("duplicates --csv --catalog COPY"));
    }

    [Fact]
    public async Task The_server_keeps_its_fields_and_the_names_in_its_description()
    {
        await using WebServer server = await WebServer.StartAsync(library.Catalog, library.Recognizer, new() { Urls = "http://127.0.0.1:0" }, new Afp.Recognition.LineLogger(Console.Error.WriteLine));
        using HttpClient client = ClientFor(server);
        using HttpResponseMessage response = await client.PostAsync("/v1/identify?top=2&name=q&spectrogram=true", new ByteArrayContent(Wav.Of(Clip)));
        JsonElement answer = JsonElement.Parse(await response.Content.ReadAsStringAsync());
        JsonElement page = JsonElement.Parse(await client.GetStringAsync("/v1/tracks?offset=0&limit=1&q=2"));
        string description = await client.GetStringAsync("/openapi/v1.json");

        AssertStartsWith("query:text matches:list error:null spectrogram:object", answer);
        AssertStartsWith(MatchFields, answer.GetProperty("matches")[0]);
        AssertStartsWith("frames:number bins:number seconds:number levels:text heard:list masked:list", answer.GetProperty("spectrogram"));
        AssertStartsWith("tracks:list total:number offset:number limit:number", page);
        AssertStartsWith(TrackFields, page.GetProperty("tracks")[0]);
        Assert.All(["identify", "addTrack", "listTracks", "getTrack", "removeTrack"], name => Assert.Contains($"\"operationId\": \"{name}\"", description));
        Assert.All(["IdentifyBody", "MatchBody", "SpectrogramBody", "TrackBody", "TrackPage"], name => Assert.Contains($"schemas/{name}\"", description));
    }

    [Fact]
    public void Public_records_are_equal_by_value()
    {
        static object[] Records()
        {
            var track = new Track("0123456789abcdef", "/a.flac", "A", null, TimeSpan.FromMinutes(1));
            var match = new Match(track, TimeSpan.FromSeconds(2), 0.9, 1, 0);
            return
            [
                track, match, new Occurrence(match, TimeSpan.Zero, null), new IngestResult("a.flac", track, true, null),
                new SharedSpan(default, default, default, default, 1, 0), new CatalogStats(1, default, 2, 3, 1), new ImportResult(1, 2),
                new RecognizerOptions(), new MonitorOptions(),
            ];
        }

        Assert.Equal(Records(), Records());
        Assert.Equal(Records().Select(record => record.GetHashCode()), Records().Select(record => record.GetHashCode()));
    }

    private static void AssertStartsWith(string fields, Run run)
    {
        if (run.Output.StartsWith('{'))
        {
            AssertStartsWith(fields, run.Json[0]);
            return;
        }

        string[] columns = Regex.Replace(fields, @":\w+", "").Split(' ');
        Assert.Equal(columns, run.Lines[0].Split(',').Take(columns.Length));
    }

    private static void AssertStartsWith(string fields, JsonElement value)
    {
        string[] expected = fields.Split(' ');
        Assert.Equal(expected, value.EnumerateObject().Select(field => $"{field.Name}:{KindOf(field.Value)}").Take(expected.Length));
    }

    private static string KindOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => "text",
        JsonValueKind.True or JsonValueKind.False => "flag",
        JsonValueKind.Array => "list",
        var other => other.ToString().ToLowerInvariant(),
    };

    private async Task<Run> AfpAsync(string command)
    {
        var paths = new Dictionary<string, string>
        {
            ["QUERY"] = Put("query.wav", Clip),
            ["MUSIC"] = library.At("music"),
            ["COPY"] = At("copy.afp"),
            ["EXPORT"] = At("all.afpx"),
            ["OUTPUT"] = At("output.wav"),
        };
        return (await Run.Afp([.. command.Split(' ').Select(word => paths.GetValueOrDefault(word, word))])).Succeeded();
    }
}
