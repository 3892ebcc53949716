using Afp.Fingerprint;
using Afp.Storage;
using Afp.Storage.Parts.Sketches;
using Afp.Storage.Segments;
using Afp.Storage.Stores;

namespace Afp.Tests.IndexTests;

public sealed class SketchStorageTests : IAsyncDisposable
{
    // Their fine sketches take two blobs, so that a track lies across the cut.
    private static readonly int[] Many = [.. Enumerable.Range(1, 50)];

    private readonly MemoryStore _store = new("sketches");
    private readonly Catalog _catalog;

    public SketchStorageTests() => _catalog = new Catalog(_store);

    [Fact]
    public async Task A_merge_copies_those_that_are_stored_and_draws_the_others()
    {
        await _catalog.WithoutSketches().AddAsync(Many[..20]);
        await _catalog.AddAsync(Many[20..]);
        await _catalog.RemoveAsync([FakeTracks.Id(7), FakeTracks.Id(28)]);
        await _catalog.AssertHoldsAsync(Many.Except([7, 28]));

        await _catalog.CheckAsync(repair: true);

        Segment merged = Assert.Single((await SnapshotAsync()).Segments).Segment;
        Assert.True(merged.Has(SketchesKind.Instance));
        Assert.Contains(_store.Blobs.Values, blob => blob.Length > SketchLayout.BlobBytes);
        await _catalog.AssertHoldsAsync(Many.Except([7, 28]));
    }

    [Fact]
    public async Task An_upgrade_counts_live_tracks_and_its_progress_rises_to_one()
    {
        await _catalog.WithoutSketches().AddAsync(Many);
        await _catalog.WithoutSketches().RemoveAsync(FakeTracks.Id(3));
        var progress = new Shares();

        Assert.Equal(49, await _catalog.UpgradeAsync(progress));
        Assert.Equal(0, await _catalog.UpgradeAsync());

        Assert.Equal(progress.Order(), progress);
        Assert.InRange(progress[0], 0, 0.99);
        Assert.Equal(1, progress[^1]);
        Assert.Equal(0, (await _catalog.CheckAsync()).UnusedBlobs);
        await _catalog.AssertHoldsAsync(Many.Except([3]));
    }

    [Fact]
    public async Task A_cancelled_upgrade_changes_nothing()
    {
        await _catalog.WithoutSketches().AddAsync(Many);
        byte[] manifest = _store.Manifest;
        using var cancellation = new CancellationTokenSource();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _catalog.UpgradeAsync(new Shares(cancellation.Cancel), cancellation.Token));

        Assert.Equal(manifest, _store.Manifest);
        Assert.Equal(0, (await _catalog.CheckAsync()).UnusedBlobs);
    }

    [Fact]
    public async Task A_search_names_a_damaged_one_and_a_repair_draws_it_again()
    {
        await _catalog.AddDrawnAsync(1);
        _store.Blobs[(await SnapshotAsync()).Segments[0].Segment.Keys[^1]][5] ^= 1;
        using var recognizer = new Recognizer(_catalog, new() { Denoise = false });

        CatalogException damage = await Assert.ThrowsAsync<CatalogException>(() => recognizer.IdentifyAsync(Music.Track(1).Cut(0, 5), Music.Rate));
        await _catalog.CheckAsync(repair: true);

        Assert.Contains("a page of the index is lost", damage.Message);
        Assert.Empty(await recognizer.IdentifyAsync(Music.Track(1).Cut(0, 5), Music.Rate));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(30, 1)]
    public async Task A_search_suggests_an_upgrade_once_and_only_for_many_hours(int longTracks, int suggestions)
    {
        await _catalog.WithoutSketches().AddAsync(Drawing.LongTracks(longTracks));
        var log = new RecordingLogger();
        using var recognizer = new Recognizer(_catalog, new() { Logger = log });

        await recognizer.IdentifyAsync(Music.Silence(2), Music.Rate);
        await recognizer.IdentifyAsync(Music.Silence(2), Music.Rate);

        Assert.Equal(suggestions, log.Lines.Count(line => line.Text.Contains("'afp upgrade'", StringComparison.Ordinal)));
    }

    public ValueTask DisposeAsync() => _catalog.DisposeAsync();

    private Task<Snapshot> SnapshotAsync() => _catalog.Reader.ReadAsync(Task.FromResult, default);

    private sealed class Shares(Action heard = null) : List<double>, IProgress<double>
    {
        public void Report(double value)
        {
            Add(value);
            heard?.Invoke();
        }
    }
}
