using Afp.Fingerprint;
using Afp.Storage;
using Afp.Storage.Parts;
using Afp.Storage.Segments;
using Afp.Storage.Stores;

namespace Afp.Tests.IndexTests;

/// <summary>A new kind of stored part is one class and one entry in a list. Commits, merges, checks and repairs need no change for it.</summary>
public sealed class StoredPartTests : IAsyncDisposable
{
    private readonly MemoryStore _store = new("parts");
    private readonly PeakCountKind _kind = new();
    private readonly Catalog _catalog;

    public StoredPartTests()
    {
        _catalog = new Catalog(_store);
        _catalog.Reader.StoredKinds = [.. _catalog.Reader.StoredKinds, _kind];
    }

    [Fact]
    public async Task It_is_written_merged_and_rid_of_removed_tracks()
    {
        await _catalog.AddAsync([1, 2, 3]);
        await _catalog.RemoveAsync(FakeTracks.Id(2));
        await _catalog.AddAsync([4, 5]);

        Assert.Equal(0, (await _catalog.CheckAsync(repair: true)).UnusedBlobs);
        Assert.Equal(CountsOf(1, 3, 4, 5), await StoredCountsAsync());
        Assert.Equal(0, (await _catalog.CheckAsync()).UnusedBlobs);
        await _catalog.AssertHoldsAsync([1, 3, 4, 5]);
    }

    [Fact]
    public async Task A_lost_blob_of_it_is_found_and_made_again()
    {
        await _catalog.AddAsync([1, 2]);
        _store.Blobs.TryRemove((await SnapshotAsync()).Segments[0].Segment.Keys[^1], out _);

        Assert.NotEmpty((await _catalog.CheckAsync()).Problems);
        await _catalog.CheckAsync(repair: true);

        Assert.Equal(CountsOf(1, 2), await StoredCountsAsync());
    }

    [Fact]
    public async Task An_afp_that_does_not_know_it_can_read_and_merge_the_catalogue()
    {
        await _catalog.AddAsync([1, 2]);
        await using var older = new Catalog(_store);

        await older.AddAsync([3, 4]);
        await older.CheckAsync(repair: true);

        await older.AssertHoldsAsync([1, 2, 3, 4]);
        Assert.Equal(0, (await older.CheckAsync()).UnusedBlobs);
        Assert.False(Assert.Single((await SnapshotAsync()).Segments).Segment.Has(_kind));
    }

    [Fact]
    public async Task An_upgrade_gives_it_to_older_segments()
    {
        await new Catalog(_store).AddAsync([1, 2, 3]);

        Assert.Equal(3, await _catalog.UpgradeAsync());

        Assert.Equal(CountsOf(1, 2, 3), await StoredCountsAsync());
    }

    public ValueTask DisposeAsync() => _catalog.DisposeAsync();

    private static IEnumerable<int> CountsOf(params int[] tracks) => tracks.Select(number => FakeTracks.Make(number).Peaks().Count).Order();

    private Task<Snapshot> SnapshotAsync() => _catalog.Reader.ReadAsync(Task.FromResult, default);

    private async Task<IEnumerable<int>> StoredCountsAsync()
    {
        Segment only = Assert.Single((await SnapshotAsync()).Segments).Segment;
        byte[][] blobs = await only.ReadAsync(_kind, Enumerable.Range(0, only.Table.Tracks.Count), default);
        return blobs.Select(blob => BitConverter.ToInt32(blob)).Order();
    }

    /// <summary>A blob for each track, with the number of its peaks.</summary>
    private sealed class PeakCountKind : IStoredPartKind
    {
        public string Name => "peak counts";

        public IEnumerable<ReadOnlyMemory<byte>> Make(TrackTable table, IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings) =>
            tracks.Select(track => new ReadOnlyMemory<byte>(BitConverter.GetBytes(track.Peaks().Count)));

        public async IAsyncEnumerable<List<ReadOnlyMemory<byte>>> MergeAsync(
            CatalogReader catalog, TrackTable table, IReadOnlyList<SegmentView> inputs, [EnumeratorCancellation] CancellationToken cancellation)
        {
            var peaks = new List<Peak>();
            foreach (PeakStretch track in await catalog.Peaks.ReadOnceAsync([.. table.Tracks], cancellation))
            {
                track.Decode(peaks);
                yield return [BitConverter.GetBytes(peaks.Count)];
            }
        }
    }
}
