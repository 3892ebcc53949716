using Afp.Fingerprint.Sketching;
using Afp.Storage;
using Afp.Storage.Parts.Sketches;
using Afp.Storage.Segments;
using Afp.Storage.Stores;
using Place = Afp.Tests.Support.Place;

namespace Afp.Tests.IndexTests;

public class DiskCacheTests : TempFolder
{
    // The three sketches of a few tracks take a blob each.
    private const long PartBytes = 3 * CachedBlobs.SlotBytes;

    private static readonly byte[] Expected = Sketch.Fine.Draw([.. Drawing.Peaks(1)], Drawing.TrackFrames);

    private FileInfo[] Files => Directory.CreateDirectory(At("cache")).GetFiles();

    [Fact]
    public async Task A_second_process_fetches_nothing()
    {
        MemoryStore server = await ServerAsync();

        Assert.Equal(1, await FetchesToReadAsync(server));
        Assert.Equal(0, await FetchesToReadAsync(server));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(100)]
    public async Task A_damaged_slot_is_fetched_again_and_mended(int at)
    {
        MemoryStore server = await ServerAsync();
        await FetchesToReadAsync(server);
        using (FileStream file = Assert.Single(Files).Open(FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete))
        {
            RandomAccess.Write(file.SafeFileHandle, [0xFE], (2 * CachedBlobs.SlotBytes) + at);
        }

        Assert.Equal(1, await FetchesToReadAsync(server));
        Assert.Equal(0, await FetchesToReadAsync(server));
    }

    [Fact]
    public async Task A_part_in_use_keeps_its_room_and_an_idle_one_gives_it_up()
    {
        MemoryStore first = await ServerAsync(), second = await ServerAsync();
        string foreign = Put("cache/notes.txt", "not afp's");
        File.SetLastWriteTimeUtc(foreign, DateTime.UtcNow.AddYears(-1));
        await FetchesToReadAsync(first);

        Assert.Equal((1, 1), (await FetchesToReadAsync(second), await FetchesToReadAsync(second)));
        Files.Single(file => file.FullName != foreign).LastWriteTimeUtc = DateTime.UtcNow.AddHours(-1);
        Assert.Equal((1, 0), (await FetchesToReadAsync(second), await FetchesToReadAsync(second)));

        Assert.Equal([9, PartBytes], Files.Select(file => file.Length).Order());
    }

    [Fact]
    public async Task A_folder_that_cannot_be_made_only_costs_fetches()
    {
        MemoryStore server = await ServerAsync();
        Put("cache", "a file in its place");

        Assert.Equal((1, 1), (await FetchesToReadAsync(server), await FetchesToReadAsync(server)));
    }

    [Fact]
    public async Task The_file_of_a_merged_segment_is_deleted()
    {
        await using var catalog = new Catalog(Through(await ServerAsync()));
        await ReadAsync(catalog);
        Assert.Single(Files);

        await catalog.RemoveAsync(FakeTracks.Id(1));
        await catalog.CheckAsync(repair: true);

        Assert.Empty(Files);
    }

    [Fact]
    public async Task A_merge_caches_nothing()
    {
        await using var catalog = new Catalog(Through(await ServerAsync()));

        await catalog.AddDrawnAsync(2);
        await catalog.CheckAsync(repair: true);

        Assert.Single((await catalog.Reader.ReadAsync(Task.FromResult, default)).Segments);
        Assert.False(Directory.Exists(At("cache")));
    }

    [SkippableTheory]
    [InlineData("1", 0, 1)]
    [InlineData("0", 0, 0)]
    [InlineData("8 GB", 2, 0)]
    public async Task The_environment_says_where_a_Redis_catalogue_is_cached_and_how_much(string megabytes, int failure, int files)
    {
        using Place place = await Place.OfAsync(Place.Redis);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        await catalog.AddDrawnAsync(1);
        System.Diagnostics.ProcessStartInfo info = Run.Info(["identify", Put("clip.wav", Music.Track(1).Cut(0, 3)), "--no-denoise", "--catalog", place.Location]);
        (info.Environment["AFP_DISK_CACHE"], info.Environment["AFP_DISK_CACHE_MB"]) = (At("cache"), megabytes);

        Run run = await Run.Of(info);

        Assert.Equal((failure, files), (run.Code & 2, Files.Length));
        Assert.Equal(failure > 0, run.Errors.Contains("AFP_DISK_CACHE_MB: '8 GB' is not a whole number of megabytes", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_size_of_the_cache_in_memory_must_be_a_number_too()
    {
        System.Diagnostics.ProcessStartInfo info = Run.Info(["list", "--catalog", At("music.afp")]);
        info.Environment["AFP_CACHE_MB"] = "2 GB";

        (await Run.Of(info)).FailedWith("AFP_CACHE_MB: '2 GB' is not a whole number of megabytes");
    }

    private static async Task<MemoryStore> ServerAsync()
    {
        var server = new MemoryStore("server");
        await new Catalog(server).AddDrawnAsync(1);
        return server;
    }

    private static async Task ReadAsync(Catalog catalog)
    {
        Snapshot snapshot = await catalog.Reader.ReadAsync(Task.FromResult, default);
        TrackBatch batch = Assert.Single(TrackBatch.AllOf(snapshot.Segments[0]));
        using Notes notes = await Notes.ReadStoredAsync(batch.Segment, Sketch.Fine, batch.WholeRanges(Sketch.Fine), Reading.Often, default);
        Assert.Equal(Expected, notes.All.ToArray());
    }

    private CountingStore Through(MemoryStore server) => new(server) { DiskCache = new DiskCache(At("cache"), PartBytes) };

    /// <summary>Reads the track's fine sketch as a new process would.</summary>
    private async Task<int> FetchesToReadAsync(MemoryStore server)
    {
        CountingStore store = Through(server);
        var catalog = new Catalog(store);
        await catalog.Reader.ReadAsync(Task.FromResult, default);
        int fetchesToOpen = store.Fetches;
        await ReadAsync(catalog);
        return store.Fetches - fetchesToOpen;
    }

    private sealed class CountingStore(ICatalogStore inner) : WrappedStore(inner)
    {
        public int Fetches { get; private set; }

        public override Task<byte[][]> ReadBlobsAsync(BlobKey[] keys, CancellationToken cancellation)
        {
            Fetches += keys.Length;
            return base.ReadBlobsAsync(keys, cancellation);
        }
    }
}
