using System.Numerics;
using Afp.Storage.Parts;
using Afp.Storage.Parts.Postings;

namespace Afp.Storage.Segments;

/// <summary>Makes one segment, part by part: from tracks' peaks, or by merging others.</summary>
internal sealed class SegmentWriter(long group, TrackTable table)
{
    private readonly long _salt = Random.Shared.NextInt64(long.MaxValue / 2);
    private readonly Dictionary<string, PartExtent> _parts = [];
    private int _nextIndex;
    private long _postings;

    /// <summary>The blobs that it has made so far.</summary>
    public BlobKey[] Keys => BlobKey.Range(group, 0, _nextIndex);

    /// <summary>The tracks' records must already name their peak groups.</summary>
    public static (SegmentInfo Info, List<Blob> Blobs) Build(
        long group, IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings, IReadOnlyList<IStoredPartKind> kinds)
    {
        var table = new TrackTable([.. tracks.Select(track => track.Record.Ref)]);
        var writer = new SegmentWriter(group, table);
        var blobs = new List<Blob>();
        foreach (IStoredPartKind kind in kinds)
        {
            int first = writer._nextIndex;
            blobs.AddRange(writer.Seal(kind, kind.Make(table, tracks, settings)));
            writer.EndPart(kind, first);
        }

        (SegmentInfo info, Blob contents) = writer.Finish();
        return (info, [.. blobs, contents]);
    }

    /// <summary>Writes a part of every kind. The table must hold their live tracks, in order.</summary>
    public async Task<SegmentInfo> MergeAsync(CatalogReader catalog, IReadOnlyList<SegmentView> inputs, Action<long>? wrote, CancellationToken cancellation)
    {
        long bytes = 0;
        foreach (IStoredPartKind kind in catalog.StoredKinds)
        {
            int first = _nextIndex;
            await foreach (List<ReadOnlyMemory<byte>> batch in kind.MergeAsync(catalog, table, inputs, cancellation).ConfigureAwait(false))
            {
                cancellation.ThrowIfCancellationRequested();
                await catalog.Store.WriteBlobsAsync(Seal(kind, batch), cancellation).ConfigureAwait(false);
                bytes += batch.Sum(blob => blob.Length);
                wrote?.Invoke(bytes);
            }

            EndPart(kind, first);
        }

        (SegmentInfo info, Blob contents) = Finish();
        await catalog.Store.WriteBlobsAsync([contents], cancellation).ConfigureAwait(false);
        return info;
    }

    private List<Blob> Seal(IStoredPartKind kind, IEnumerable<ReadOnlyMemory<byte>> values)
    {
        var blobs = new List<Blob>();
        foreach (ReadOnlyMemory<byte> value in values)
        {
            byte[] bytes = new byte[value.Length + Sealed.ChecksumBytes];
            value.CopyTo(bytes);
            blobs.Add(new Blob(new BlobKey(group, _nextIndex), Sealed.Seal(bytes, _salt + _nextIndex)));
            _postings += kind is PostingsKind ? PageLayout.Count(bytes) : 0;
            _nextIndex++;
        }

        return blobs;
    }

    private void EndPart(IStoredPartKind kind, int first)
    {
        _parts[kind.Name] = new PartExtent(first, _nextIndex - first);

        // The table's place is right behind the postings.
        _nextIndex += kind is PostingsKind ? 1 : 0;
    }

    private (SegmentInfo Info, Blob Contents) Finish()
    {
        int pageBits = BitOperations.Log2((uint)_parts[PostingsKind.Instance.Name].Count);
        long trackFrames = table.Tracks.Sum(track => (long)track.Frames);
        var info = new SegmentInfo(group, _salt, pageBits, table.Positions, _postings, table.Tracks.Count, trackFrames);
        return (info, new Blob(info.TableKey, new SegmentContents(table, _parts).ToBytes(_salt)));
    }
}
