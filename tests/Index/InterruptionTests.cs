using Afp.Storage;
using Afp.Storage.Stores;
using Afp.Storage.Writing;

namespace Afp.Tests.IndexTests;

/// <summary>Stops a writer before each of its writes in turn, which covers every state that a kill can leave.</summary>
public class InterruptionTests
{
    [SkippableTheory]
    [InlineData(Place.File, "add")]
    [InlineData(Place.File, "remove")]
    [InlineData(Place.File, "import")]
    [InlineData(Place.Redis, "add")]
    [InlineData(Place.Redis, "remove")]
    [InlineData(Place.Redis, "import")]
    public async Task Every_listed_track_is_whole_and_a_rerun_finishes(string kind, string operation)
    {
        using Place place = await Place.OfAsync(kind);
        int[] before = [1, 2], added = [2, 3, 7, 14, 21], after = operation == "remove" ? [2] : [.. before.Union(added)];
        await using Catalog source = await Catalog.OpenAsync(place.Named("source"));
        await source.AddAsync(added);
        async Task ChangeAsync(Catalog catalog) =>
            await (operation switch { "add" => catalog.AddAsync(added), "remove" => catalog.RemoveAsync(FakeTracks.Id(1)), _ => catalog.ImportAsync(await source.ExportAsync()) });

        int writes = 0;
        for (bool died = true; died; writes++)
        {
            await using Catalog catalog = await Catalog.OpenAsync(place.Named($"after {writes}"));
            await catalog.AddAsync(before);
            died = await Record.ExceptionAsync(() => ChangeAsync(new Catalog(new FailingStore(catalog.Reader.Store) { WritesLeft = writes }))) is EndOfStreamException;
            await catalog.AssertHoldsAsync((await catalog.IdsAsync()).Length == before.Length && died ? before : after);
            await ChangeAsync(catalog);
            await catalog.CheckAsync(repair: true);
            await catalog.AssertHoldsAsync(after);
            Assert.Equal(0, (await catalog.CheckAsync()).UnusedBlobs);
        }

        Assert.True(writes > 5);
    }

    [SkippableTheory]
    [InlineData(Place.File)]
    [InlineData(Place.Redis)]
    public async Task Adding_sketches_loses_nothing_at_any_point_and_a_rerun_finishes(string kind)
    {
        using Place place = await Place.OfAsync(kind);
        int writes = 0;
        for (bool died = true; died; writes++)
        {
            await using Catalog catalog = await Catalog.OpenAsync(place.Named($"after {writes}"));
            await catalog.WithoutSketches().AddAsync([1, 2, 7]);
            var failing = new Catalog(new FailingStore(catalog.Reader.Store) { WritesLeft = writes });

            died = await Record.ExceptionAsync(() => failing.UpgradeAsync()) is EndOfStreamException;

            await catalog.AssertHoldsAsync([1, 2, 7]);
            await catalog.UpgradeAsync();
            Assert.Empty(catalog.Reader.OldSegmentsOf(await catalog.Reader.ReadAsync(Task.FromResult, default)));
            await catalog.AssertHoldsAsync([1, 2, 7]);
        }

        Assert.True(writes > 3);
    }

    [Fact]
    public async Task Upgrading_a_format_1_catalogue_and_renewing_its_peaks_loses_nothing_at_any_point()
    {
        using var folder = new TempFolder();
        int writes = 0;
        for (bool died = true; died; writes++)
        {
            File.Copy(Fixtures.Path("format-1.afp"), folder.At($"{writes}.afp"));
            await using Catalog catalog = await Catalog.OpenAsync(folder.At($"{writes}.afp"));
            List<Track> before = await catalog.ListAsync().ToListAsync();
            var renewal = new Addition([.. before.Select(track => FingerprintedTrack.Of(track, Drawing.TrackFrames, Drawing.Peaks(1)))], Drawing.Settings) { RenewsPeaks = true };
            var failing = new Catalog(new FailingStore(catalog.Reader.Store) { WritesLeft = writes });

            died = await Record.ExceptionAsync(() => CatalogWriter.WriteOneAsync(failing.Reader, renewal, Workload.Bulk, default)) is EndOfStreamException;

            int format = (await catalog.GetStatsAsync()).Format;
            Assert.Equal(before, await catalog.ListAsync().ToListAsync());
            Assert.All(await catalog.Reader.ListAsync(filter: null, default), record => Assert.Equal(format, record.PeakScheme));
            Assert.Empty((await catalog.CheckAsync()).Problems);
            Assert.True(died || format == 2);
        }

        Assert.True(writes > 5);
    }

    [Fact]
    public async Task A_commit_whose_reply_is_lost_is_not_done_twice()
    {
        using Place place = await Place.OfAsync(Place.File);
        await using var catalog = new Catalog(new FailingStore(await CatalogLocation.OpenAsync(place.Location)) { LosesReplies = true });
        await catalog.AddAsync([1, 2]);
        await catalog.AddAsync([2, 7, 14]);
        Assert.True(await catalog.RemoveAsync(FakeTracks.Id(7)));
        await catalog.AssertHoldsAsync([1, 2, 14]);
    }

    [Fact]
    public async Task Tracks_that_are_removed_while_their_commits_reply_is_lost_leave_no_damage()
    {
        using Place place = await Place.OfAsync(Place.File);
        await using Catalog other = await Catalog.OpenAsync(place.Location);
        var removals = new Queue<string>([FakeTracks.Id(1)]);
        Task RemoveOnceAsync() => removals.TryDequeue(out string id) ? other.RemoveAsync(id) : Task.CompletedTask;
        await using var catalog = new Catalog(new FailingStore(await CatalogLocation.OpenAsync(place.Location)) { LosesReplies = true, AfterCommit = RemoveOnceAsync });

        await catalog.AddAsync([1]);

        await catalog.AssertHoldsAsync([1]);
        await catalog.RemoveAsync(FakeTracks.Id(1));
        Assert.Equal(0, (await catalog.CheckAsync()).UnusedBlobs);
    }

    private sealed class FailingStore(ICatalogStore inner) : WrappedStore(inner)
    {
        public int WritesLeft { get; set; } = int.MaxValue;

        /// <summary>Each commit happens, but answers as its retry would.</summary>
        public bool LosesReplies { get; init; }

        public Func<Task> AfterCommit { get; init; } = () => Task.CompletedTask;

        public override async Task<bool> TryCommitAsync(byte[] expected, byte[] manifest, IReadOnlyList<TrackEntry> changes, CancellationToken cancellation)
        {
            bool done = await Alive().TryCommitAsync(expected, manifest, changes, default);
            await AfterCommit();
            return done && !LosesReplies;
        }

        public override Task<long> ReserveGroupsAsync(int count, CancellationToken cancellation) => Alive().ReserveGroupsAsync(count, default);

        public override async Task WriteBlobsAsync(IReadOnlyList<Blob> blobs, CancellationToken cancellation)
        {
            await Alive().WriteBlobsAsync([.. blobs.Take(blobs.Count / 2)], default);
            await Alive().WriteBlobsAsync(blobs, default);
        }

        public override Task DeleteBlobsAsync(BlobKey[] keys, CancellationToken cancellation) => Alive().DeleteBlobsAsync(keys, default);

        private ICatalogStore Alive() => WritesLeft-- > 0 ? Inner : throw new EndOfStreamException();
    }
}
