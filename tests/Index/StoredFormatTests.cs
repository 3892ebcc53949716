using Afp.Audio;

namespace Afp.Tests.IndexTests;

/// <summary>What users stored with format 1 must open in every later version. The fixtures are never made anew.</summary>
public class StoredFormatTests : TempFolder
{
    private static readonly string Query = Fixtures.Path("query-1.flac");

    [Fact]
    public async Task A_format_1_catalogue_opens_answers_and_grows()
    {
        File.Copy(Fixtures.Path("format-1.afp"), At("copy.afp"));
        await using Catalog catalog = await Catalog.OpenAsync(At("copy.afp"));
        await AssertIsTheFixtureAsync(catalog);
    }

    [SkippableTheory]
    [InlineData(Place.File)]
    [InlineData(Place.Redis)]
    public async Task A_format_1_export_imports(string kind)
    {
        using Place place = await Place.OfAsync(kind);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        await catalog.ImportAsync(new MemoryStream(File.ReadAllBytes(Fixtures.Path("format-1.afpx"))));
        await AssertIsTheFixtureAsync(catalog);
    }

    [SkippableFact]
    public async Task A_format_1_Redis_snapshot_opens_answers_and_grows()
    {
        File.Copy(Fixtures.Path("format-1.rdb"), At("dump.rdb"));
        using RedisServer redis = await RedisServer.StartAsync("--appendonly", "no", "--dir", Root);
        await using Catalog catalog = await Catalog.OpenAsync(redis.Url);
        await AssertIsTheFixtureAsync(catalog);
    }

    [Fact]
    public void Ids_never_change()
    {
        using AudioReader reader = AudioReader.Open(Query);
        reader.IsHashed = true;
        reader.ReadAll();
        Assert.Equal("6e9712257ae2a972", $"{reader.ContentHash:x16}");
    }

    private static async Task AssertIsTheFixtureAsync(Catalog catalog)
    {
        using var recognizer = new Recognizer(catalog);
        Assert.Equal([("First", "Generated", 12), ("Вторая", null, 12)], await catalog.ListAsync().Select(track => (track.Title, track.Artist, track.Duration.TotalSeconds)).ToListAsync());
        Library.AssertIs(await recognizer.IdentifyAsync(Query), "Вторая", 4);
        await catalog.AddAsync(Enumerable.Range(1, 9));
        Library.AssertIs(await recognizer.IdentifyAsync(Query), "Вторая", 4);
        Assert.Empty((await catalog.CheckAsync()).Problems);
    }
}
