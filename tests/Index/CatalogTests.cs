using Afp.Augment;
using Afp.Storage.Stores;

namespace Afp.Tests.IndexTests;

public class CatalogTests
{
    public static TheoryData<string> Kinds => [Place.File, Place.Redis];

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public async Task Any_sequence_of_changes_leaves_it_equal_to_a_simple_model(string kind)
    {
        using Place place = await Place.OfAsync(kind);
        for (int seed = 0; seed < 3; seed++)
        {
            Random random = Seeds.Random(seed, "model");
            await using Catalog catalog = await Catalog.OpenAsync(place.Named($"model {seed}"));
            (Dictionary<int, string> model, Dictionary<int, string> exported, MemoryStream export) = ([], [], await catalog.ExportAsync());
            for (int step = 0; step < 30; step++)
            {
                int[] numbers = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.Next(1, 25))];
                switch (random.Next(8))
                {
                    case < 4:
                        await catalog.AddAsync(numbers, $"Step {step}");
                        Array.ForEach(numbers, number => model[number] = $"Step {step}");
                        break;
                    case < 6:
                        Assert.Equal(numbers.Count(model.Remove), (await catalog.RemoveAsync(numbers.Select(FakeTracks.Id))).Count);
                        break;
                    case 6:
                        (export, exported) = (await catalog.ExportAsync(), new(model));
                        break;
                    default:
                        Assert.Equal(exported.Keys.Except(model.Keys).Count(), (await catalog.ImportAsync(new MemoryStream(export.ToArray()))).Added);
                        exported.ToList().ForEach(track => model[track.Key] = track.Value);
                        break;
                }

                await catalog.AssertHoldsAsync(model.Keys);
                Assert.Equal(model.Select(track => (FakeTracks.Id(track.Key), track.Value)).Order(), (await catalog.ListAsync().ToListAsync()).Select(track => (track.Id, track.Title)).Order());
            }

            Assert.Equal(0, (await catalog.CheckAsync()).UnusedBlobs);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public async Task Writers_with_the_same_tracks_and_a_repair_run_side_by_side(string kind)
    {
        using Place place = await Place.OfAsync(kind);
        await Task.WhenAll(Enumerable.Range(0, 4).Select(writer => Task.Run(async () =>
        {
            await using Catalog own = await Catalog.OpenAsync(place.Location);
            for (int number = 1; number <= 12; number++)
            {
                await (writer < 3 ? own.AddAsync([number, (100 * (writer + 1)) + number]) : own.CheckAsync(repair: true));
            }
        })));
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        await catalog.AssertHoldsAsync(Enumerable.Range(0, 4).SelectMany(hundreds => Enumerable.Range((100 * hundreds) + 1, 12)));
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public async Task Lost_postings_give_an_error_and_are_rebuilt_from_the_peaks(string kind)
    {
        using Place place = await Place.OfAsync(kind);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        using var recognizer = new Recognizer(catalog);
        await recognizer.IngestAsync(new MemoryStream(Wav.Of(Music.Track(1))), "one.wav");
        await catalog.Reader.Store.DeleteBlobsAsync((await catalog.Reader.ReadAsync(Task.FromResult, default)).Segments[0].Segment.Keys[..^1], default);

        Assert.Contains("--repair", (await Assert.ThrowsAsync<CatalogException>(() => recognizer.IdentifyAsync(Music.Track(1).Cut(5, 5), Music.Rate))).Message);
        Assert.False((await catalog.CheckAsync()).IsWhole);
        await catalog.CheckAsync(repair: true);
        Library.AssertIs(await recognizer.IdentifyAsync(Music.Track(1).Cut(5, 5), Music.Rate), "one", 5);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public async Task A_track_with_damaged_peaks_is_named_and_dropped_by_repair(string kind)
    {
        using Place place = await Place.OfAsync(kind);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        await catalog.AddAsync([1, 2, 3]);
        BlobKey key = new((await catalog.Reader.ListAsync(filter: null, default))[1].Ref.PeakGroup, 0);
        byte[] chunk = (await catalog.Reader.Store.ReadBlobsAsync([key], default))[0];
        chunk[34] ^= 1;
        await catalog.Reader.Store.WriteBlobsAsync([new(key, chunk)], default);

        await Assert.ThrowsAsync<CatalogException>(catalog.ExportAsync);
        Assert.Contains("/gone/2.flac", Assert.Single((await catalog.CheckAsync(repair: true)).Problems));
        await catalog.AssertHoldsAsync([1, 3]);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public async Task A_lost_manifest_is_rebuilt_and_a_newer_one_is_refused(string kind)
    {
        using Place place = await Place.OfAsync(kind);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        await catalog.AddAsync([1, 2]);
        ICatalogStore store = catalog.Reader.Store;
        await store.TryCommitAsync(await store.ReadManifestAsync(default), [1, 2, 3], [], default);
        await Assert.ThrowsAsync<CatalogException>(() => catalog.AddAsync([3]));
        await catalog.CheckAsync(repair: true);
        await catalog.AssertHoldsAsync([1, 2]);

        await store.TryCommitAsync(await store.ReadManifestAsync(default), [.. "AFPC"u8, 7, 0, 0, 0, 9, 9], [], default);
        Assert.Contains("format 7 is newer", (await Assert.ThrowsAsync<CatalogException>(() => Catalog.OpenAsync(place.Location))).Message);
    }

    [Fact]
    public async Task Many_small_additions_keep_few_segments_and_removal_gives_the_room_back()
    {
        using Place place = await Place.OfAsync(Place.File);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        foreach (int[] numbers in Enumerable.Range(1, 400).Chunk(8))
        {
            await catalog.AddAsync(numbers);
        }

        Assert.InRange((await catalog.Reader.ReadManifestAsync(default)).Segments.Count, 1, 12);
        await catalog.AssertHoldsAsync(Enumerable.Range(1, 400));
        long full = (await catalog.GetStatsAsync()).Bytes;
        await catalog.RemoveAsync(Enumerable.Range(11, 390).Select(FakeTracks.Id));
        await catalog.AssertHoldsAsync(Enumerable.Range(1, 10));
        Assert.InRange((await catalog.GetStatsAsync()).Bytes, 1, full / 4);
    }
}
