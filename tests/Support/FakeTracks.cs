using Afp.Augment;
using Afp.Fingerprint;
using Afp.Fingerprint.Sketching;
using Afp.Recognition.Retrieval;
using Afp.Storage;
using Afp.Storage.Parts.Postings;
using Afp.Storage.Parts.Sketches;
using Afp.Storage.Segments;
using Afp.Storage.Writing;

namespace Afp.Tests.Support;

/// <summary>Tracks of random peaks, for tests of the catalogue that need no audio.</summary>
internal static class FakeTracks
{
    public static string Id(int number) => TrackIds.Format((ulong)number * 0x9E3779B97F4A7C15);

    public static FingerprintedTrack Make(int number, string title = null)
    {
        Random random = Seeds.Random(number, "fake track");
        int frames = number % 7 == 0 ? 5000 : random.Next(1, 1200);
        var peaks = new List<Peak>();
        for (int frame = random.Next(20); frame < frames; frame += random.Chance(0.01) ? random.Next(400) + 1 : random.Next(1, 4))
        {
            peaks.Add(new Peak(frame, random.Next(144), PeakWeights.Value(random.Next(32))));
        }

        return FingerprintedTrack.Of(new Track(Id(number), $"/gone/{number}.flac", title ?? $"Track {number}", "Ёлка", TimeSpan.FromSeconds(frames / 62.5)), frames, peaks);
    }

    public static Task AddAsync(this Catalog catalog, IEnumerable<int> numbers, string title = null) => catalog.AddAsync([.. numbers.Select(number => Make(number, title))]);

    public static Task AddAsync(this Catalog catalog, params FingerprintedTrack[] tracks) =>
        CatalogWriter.WriteOneAsync(catalog.Reader, new Addition(tracks, FingerprintSettings.Default), Workload.Edit, default);

    /// <summary>The catalogue as release 2 would write to it, without sketches.</summary>
    public static Catalog WithoutSketches(this Catalog catalog)
    {
        var older = new Catalog(catalog.Reader.Store);
        older.Reader.StoredKinds = [PostingsKind.Instance];
        return older;
    }

    public static async Task<string[]> IdsAsync(this Catalog catalog) => [.. (await catalog.ListAsync().ToListAsync()).Select(track => track.Id).Order()];

    public static async Task<MemoryStream> ExportAsync(this Catalog catalog)
    {
        var export = new MemoryStream();
        await catalog.ExportAsync(export);
        export.Position = 0;
        return export;
    }

    /// <summary>The catalogue lists just these tracks, with just their own peaks, postings and sketches.</summary>
    public static async Task AssertHoldsAsync(this Catalog catalog, IEnumerable<int> numbers)
    {
        FingerprintedTrack[] expected = [.. numbers.Select(number => Make(number)).OrderBy(track => track.Record.Track.Path, StringComparer.Ordinal)];
        List<TrackRecord> records = await catalog.Reader.ListAsync(filter: null, default);
        Assert.Equal(expected.Select(track => track.Record.Track.Id), records.Select(record => record.Track.Id));
        Assert.Equal(expected.Length, (await catalog.GetStatsAsync()).Tracks);
        Assert.True(expected.SelectMany(track => track.Peaks()).SequenceEqual((await PeakCache.ReadWholeAsync(catalog.Reader.Store, records, default)).SelectMany(track => track.Peaks())));
        Assert.True(expected.SelectMany(PostingsOf).Order().SequenceEqual((await catalog.Reader.ReadAsync(StoredPostingsAsync, default)).Order()));
        Assert.Empty((await catalog.CheckAsync()).Problems);
        await catalog.AssertSketchesAreOfAsync(expected);
    }

    /// <summary>Reads them as a search does, so a segment without them has them drawn.</summary>
    private static async Task AssertSketchesAreOfAsync(this Catalog catalog, FingerprintedTrack[] expected)
    {
        foreach (Sketch sketch in SketchLayout.Stored)
        {
            Dictionary<ulong, byte[]> read = await catalog.Reader.ReadAsync(snapshot => SketchesAsync(new Scope(catalog.Reader, snapshot), sketch), default);
            Assert.Equal(expected.ToDictionary(track => track.Record.Ref.Id, track => sketch.Draw([.. track.Peaks()], track.Record.Ref.Frames)), read);
        }
    }

    private static async Task<Dictionary<ulong, byte[]>> SketchesAsync(Scope scope, Sketch sketch)
    {
        var byTrack = new Dictionary<ulong, byte[]>();
        foreach (TrackBatch batch in await scope.ReadBatchesAsync(default))
        {
            using Notes notes = await scope.ReadAsync(batch, sketch, batch.WholeRanges(sketch), default);
            foreach ((int place, int track) in batch.Indexes.Index())
            {
                byTrack.Add(batch.TrackAt(track).Id, notes[place].ToArray());
            }
        }

        return byTrack;
    }

    private static IEnumerable<(ulong Track, ulong Bits)> PostingsOf(FingerprintedTrack track)
    {
        var postings = new List<Posting>();
        Landmarks.Quads(CollectionsMarshal.AsSpan(track.Peaks()), FingerprintSettings.Default.QuadsPerSecond).ForEach(quad => quad.AddPostings(0, postings));
        return postings.Select(posting => (track.Record.Ref.Id, posting.Bits));
    }

    public static async Task<List<(ulong Track, ulong Bits)>> StoredPostingsAsync(Snapshot snapshot)
    {
        var all = new List<(ulong, ulong)>();
        foreach (SegmentView view in snapshot.Segments)
        {
            var postings = new List<Posting>();
            await view.Segment.Postings.ReadRangeAsync(0, 1 << QuadKey.Bits, postings, default);
            TrackTable table = view.Segment.Table;
            all.AddRange(
                from posting in postings
                let index = table.IndexAt(posting.Position)
                where view.IsLive(table.Tracks[index])
                select (table.Tracks[index].Id, new Posting(posting.Key, posting.Position - table.Start(index), posting.FourthPeak).Bits));
        }

        return all;
    }
}
