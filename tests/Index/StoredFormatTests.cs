using Afp.Audio;
using Afp.Fingerprint;
using Afp.Recognition.Queries;
using Afp.Recognition.Searching;
using Afp.Storage;
using Place = Afp.Tests.Support.Place;

namespace Afp.Tests.IndexTests;

/// <summary>What users stored in any format must open in every later version. The fixtures are never made anew.</summary>
public class StoredFormatTests : TempFolder
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_catalogue_answers_without_being_changed_and_then_grows(int format)
    {
        File.Copy(Fixtures.Path($"format-{format}.afp"), At("copy.afp"));
        await using Catalog catalog = await Catalog.OpenAsync(At("copy.afp"));

        await AssertIsTheFixtureAsync(catalog, format);
        Assert.Equal(format, (await catalog.GetStatsAsync()).Format);
        Assert.Equal(File.ReadAllBytes(Fixtures.Path($"format-{format}.afp")), File.ReadAllBytes(At("copy.afp")));
        await AssertGrowsAsync(catalog, format);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_catalogue_is_upgraded_once_and_answers_as_before(int format)
    {
        File.Copy(Fixtures.Path($"format-{format}.afp"), At("copy.afp"));

        Run first = await Run.Afp("upgrade", "--json", "--catalog", At("copy.afp"));
        Run second = await Run.Afp("upgrade", "--catalog", At("copy.afp"));

        Assert.Equal((0, 2), (first.Code, Assert.Single(first.Json).GetProperty("upgraded").GetInt32()));
        Assert.Equal($"Nothing to upgrade: {At("copy.afp")} has 2 tracks", Assert.Single(second.Lines));
        await using Catalog catalog = await Catalog.OpenAsync(At("copy.afp"));
        await AssertIsTheFixtureAsync(catalog, format);
        await AssertGrowsAsync(catalog, format);
    }

    [SkippableTheory]
    [InlineData(1, Place.File)]
    [InlineData(1, Place.Redis)]
    [InlineData(2, Place.File)]
    public async Task An_export_imports(int format, string kind)
    {
        using Place place = await Place.OfAsync(kind);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        await catalog.ImportAsync(new MemoryStream(File.ReadAllBytes(Fixtures.Path($"format-{format}.afpx"))));

        await AssertIsTheFixtureAsync(catalog, format);
        Assert.All(await catalog.Reader.ListAsync(filter: null, default), record => Assert.Equal(format, record.PeakScheme));
        await AssertGrowsAsync(catalog, format);
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_Redis_snapshot_answers_and_grows(int format)
    {
        File.Copy(Fixtures.Path($"format-{format}.rdb"), At("dump.rdb"));
        using RedisServer redis = await RedisServer.StartAsync("--appendonly", "no", "--dir", Root);
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);

        await AssertIsTheFixtureAsync(catalog, format);
        Assert.Contains("rdb_changes_since_last_save:0", redis.Ask("info", "persistence"));
        await AssertGrowsAsync(catalog, format);
    }

    [Fact]
    public async Task Rescanning_renews_old_peaks_and_keeps_the_id_and_the_tags()
    {
        await using Catalog catalog = await Catalog.OpenAsync(At("old.afp"));
        string path = Put("song.wav", Music.Track(1));
        Track old = await AddWithOldPeaksAsync(catalog, path);
        using Recognizer plain = new(catalog), rescanning = new(catalog, new() { Rescan = true });
        Assert.Empty(await plain.IdentifyAsync(Music.Track(1).Cut(5, 5), Music.Rate));

        await plain.IngestAsync(path);
        Assert.Equal(1, Assert.Single(await catalog.Reader.ListAsync(filter: null, default)).PeakScheme);
        IngestResult renewed = await rescanning.IngestAllAsync([path]).SingleAsync();

        Assert.Equal((old, false), (renewed.Track, renewed.IsNew));
        Assert.Equal(PeakStages.Scheme, Assert.Single(await catalog.Reader.ListAsync(filter: null, default)).PeakScheme);
        Library.AssertIs(await plain.IdentifyAsync(Music.Track(1).Cut(5, 5), Music.Rate), "Tagged", 5);
        CheckResult found = await catalog.CheckAsync();
        Assert.Equal((1, 0, 0), (found.Tracks, found.Problems.Count, found.UnusedBlobs));
    }

    [Fact]
    public async Task Every_copys_signature_and_tags_are_stored_and_survive_an_export()
    {
        await using Catalog catalog = await Catalog.OpenAsync(At("a.afp")), other = await Catalog.OpenAsync(At("b.afp"));
        using var recognizer = new Recognizer(catalog);
        string[] paths = [Put("b.wav", Wav.Of(Music.Track(1), title: "Own")), Put("a.wav", Music.Track(1))];
        await recognizer.IngestAllAsync(paths).CountAsync();
        await recognizer.IngestAsync(new MemoryStream(Wav.Of(Music.Track(1))), "upload", new() { Artist = "Given" });

        await other.ImportAsync(await catalog.ExportAsync());

        TrackRecord record = Assert.Single(await other.Reader.ListAsync(filter: null, default));
        Assert.Equal([.. paths, "upload"], record.Files.Select(file => file.Path));
        Assert.All(record.Files.Take(2), file => Assert.True(file.IsUnchangedIn(Recognition.Ingesting.FileSignatures.Describe(file.Path))));
        Assert.Equal(["Own", null, null], record.Files.Select(file => file.Tags.GetValueOrDefault("title")));
        Assert.Equal("Given", record.GivenTags["artist"]);
    }

    [Fact]
    public void Ids_never_change()
    {
        using AudioReader reader = AudioReader.Open(Query(1), new() { IsHashed = true });
        reader.ReadAll();
        Assert.Equal("6e9712257ae2a972", $"{reader.ReadContentHash():x16}");
    }

    private static string Query(int format) => Fixtures.Path($"query-{format}.flac");

    // The peaks are another track's, so that a test can tell which ones a search sees.
    private static async Task<Track> AddWithOldPeaksAsync(Catalog catalog, string path)
    {
        using AudioReader reader = AudioReader.Open(path, new() { IsHashed = true });
        reader.ReadAll();
        var track = new Track(TrackIds.Format(reader.ReadContentHash()), path, "Tagged", "Band", reader.Elapsed);
        FingerprintedTrack old = FingerprintedTrack.Of(track, Drawing.TrackFrames, Drawing.Peaks(1));
        await catalog.AddAsync(old with { Record = old.Record with { PeakScheme = 1 } });
        return track;
    }

    private static async Task AssertIsTheFixtureAsync(Catalog catalog, int format)
    {
        using var recognizer = new Recognizer(catalog);
        Assert.Equal([("First", "Generated", 12), ("Вторая", null, 12)], await catalog.ListAsync().Select(track => (track.Title, track.Artist, track.Duration.TotalSeconds)).ToListAsync());
        Library.AssertIs(await recognizer.IdentifyAsync(Query(format)), "Вторая", 4);

        using QueryWindow window = QueryWindow.Of(AudioReader.ReadMono(Query(format), Music.Rate), FingerprintSettings.Default);
        var swept = (await catalog.Reader.ReadAsync(snapshot => recognizer.Engine.SearcherFor(snapshot).SearchAsync(window, new SearchPlan(Stages.Faint), default), default)).Findings;
        Assert.Equal(4 * 62.5, Assert.Single(swept, finding => finding.IsAccepted).Alignment.Offset, 2.0);
    }

    private static async Task AssertGrowsAsync(Catalog catalog, int format)
    {
        using var recognizer = new Recognizer(catalog);
        await recognizer.IngestAsync(new MemoryStream(Wav.Of(Music.Track(30))), "new.wav");
        await catalog.AddAsync(Enumerable.Range(1, 9));

        Library.AssertIs(await recognizer.IdentifyAsync(Query(format)), "Вторая", 4);
        Library.AssertIs(await recognizer.IdentifyAsync(Music.Track(30).Cut(7, 5), Music.Rate), "new", 7);
        Assert.Empty((await catalog.CheckAsync()).Problems);
        Assert.Equal(2, (await catalog.GetStatsAsync()).Format);
    }
}
