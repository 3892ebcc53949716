using Afp.Fingerprint.Sketching;

namespace Afp.Storage.Parts.Sketches;

/// <summary>
/// Each track's sketches at three resolutions, for the indexes that look at every place. They take 0.24 MB an hour. In a segment
/// that was written without them, they are drawn from the peaks and kept in memory.
/// </summary>
internal sealed class SketchesKind : IStoredPartKind, ICachedPartKind<Dictionary<Sketch, byte[]>>
{
    // About 8 MB for each write of a merge.
    private const int BlobsPerBatch = 256;

    public static SketchesKind Instance { get; } = new();

    public string Name => "sketches";

    public Dictionary<Sketch, byte[]> Make(PeakStretch track, FingerprintSettings settings)
    {
        var peaks = new List<Peak>();
        track.Decode(peaks);
        return DrawAll(peaks, track.Span.Track);
    }

    public IEnumerable<ReadOnlyMemory<byte>> Make(TrackTable table, IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings)
    {
        Dictionary<Sketch, byte[]>[] drawn = [.. tracks.Select(track => DrawAll(track.Peaks(), track.Record.Ref))];
        foreach (Sketch sketch in SketchLayout.Stored)
        {
            var notes = new List<byte>();
            Array.ForEach(drawn, track => notes.AddRange(track[sketch]));
            foreach (ReadOnlyMemory<byte> blob in TakeBlobs(notes, notes.Count))
            {
                yield return blob;
            }
        }
    }

    public async IAsyncEnumerable<List<ReadOnlyMemory<byte>>> MergeAsync(
        CatalogReader catalog, TrackTable table, IReadOnlyList<SegmentView> inputs, [EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (Sketch sketch in SketchLayout.Stored)
        {
            var notes = new List<byte>();
            foreach (TrackBatch batch in inputs.SelectMany(input => TrackBatch.AllOf(input)))
            {
                notes.AddRange(await ReadOnceAsync(catalog, batch, sketch, cancellation).ConfigureAwait(false));
                if (notes.Count >= BlobsPerBatch * SketchLayout.BlobBytes)
                {
                    yield return TakeBlobs(notes, BlobsPerBatch * SketchLayout.BlobBytes);
                }
            }

            yield return TakeBlobs(notes, notes.Count);
        }
    }

    private static Dictionary<Sketch, byte[]> DrawAll(List<Peak> peaks, TrackRef track) =>
        SketchLayout.Stored.ToDictionary(sketch => sketch, sketch => sketch.Draw(CollectionsMarshal.AsSpan(peaks), track.Frames));

    /// <summary>Takes so many bytes off the front of the notes.</summary>
    private static List<ReadOnlyMemory<byte>> TakeBlobs(List<byte> notes, int bytes)
    {
        byte[] taken = [.. CollectionsMarshal.AsSpan(notes)[..bytes]];
        notes.RemoveRange(0, bytes);
        return [.. taken.Chunk(SketchLayout.BlobBytes).Select(blob => new ReadOnlyMemory<byte>(blob))];
    }

    // Past the cache, so that a merge needs little memory.
    private async Task<byte[]> ReadOnceAsync(CatalogReader catalog, TrackBatch batch, Sketch sketch, CancellationToken cancellation)
    {
        if (batch.Segment.Has(this))
        {
            using Notes stored = await Notes.ReadStoredAsync(batch.Segment, sketch, batch.WholeRanges(sketch), Reading.Once, cancellation).ConfigureAwait(false);
            return stored.All.ToArray();
        }

        var notes = new List<byte>();
        var peaks = new List<Peak>();
        foreach (PeakStretch track in await catalog.Peaks.ReadOnceAsync([.. batch.Indexes.Select(batch.TrackAt)], cancellation).ConfigureAwait(false))
        {
            track.Decode(peaks);
            notes.AddRange(sketch.Draw(CollectionsMarshal.AsSpan(peaks), track.Span.Track.Frames));
        }

        return [.. notes];
    }
}
