using Afp.Recognition;
using Afp.Recognition.Retrieval;
using Afp.Storage;
using Afp.Storage.Stores;

namespace Afp.Tests.RecognitionTests;

public class FilteredTracksTests
{
    [Fact]
    public async Task It_follows_another_writer_and_reads_old_records_again_only_when_one_has_changed()
    {
        var store = new MemoryStore("filtered");
        var counting = new CountingStore(store);
        await using Catalog writer = new(store), reader = new(counting);
        var filtered = new FilteredTracks(TagFilter.Parse("title=wanted"), null);
        async Task<(string Members, int RecordsRead)> LookAsync()
        {
            counting.RecordsRead = 0;
            Snapshot snapshot = await reader.Reader.ReadAsync(Task.FromResult, default);
            Scope scope = await filtered.NarrowAsync(new Scope(reader.Reader, snapshot), default);
            IEnumerable<int> members = Enumerable.Range(1, 50).Where(number => snapshot.LiveTracks.Where(scope.Filter).Any(track => TrackIds.Format(track.Id) == FakeTracks.Id(number)));
            return (string.Join(' ', members), counting.RecordsRead);
        }

        await writer.AddAsync([FakeTracks.Make(1, "wanted"), FakeTracks.Make(2, "wanted"), .. Enumerable.Range(3, 38).Select(number => FakeTracks.Make(number))]);
        Assert.Equal(("1 2", 40), await LookAsync());

        await writer.AddAsync([41], "wanted");
        Assert.Equal(("1 2 41", 1), await LookAsync());

        MemoryStore backup = store.Copy();
        await writer.RemoveAsync(FakeTracks.Id(1));
        Assert.Equal(("2 41", 0), await LookAsync());

        await store.TryCommitAsync(store.Manifest, backup.Manifest, await backup.ListTracksAsync(default), default);
        Assert.Equal(("1 2 41", 40), await LookAsync());

        await writer.TagAsync([FakeTracks.Id(5)], [new("title", "wanted")]);
        Assert.Equal(("1 2 5 41", 41), await LookAsync());
    }

    private sealed class CountingStore(ICatalogStore inner) : WrappedStore(inner)
    {
        public int RecordsRead { get; set; }

        public override Task<byte[][]> ReadTracksAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation)
        {
            RecordsRead += ids.Count;
            return base.ReadTracksAsync(ids, cancellation);
        }
    }
}
