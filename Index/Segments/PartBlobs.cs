namespace Afp.Storage.Segments;

/// <summary>Looks at one of a part's blobs, without its checksum, and only during the call. False if it is not as it should be.</summary>
internal delegate bool PartVisitor(int index, ReadOnlySpan<byte> blob);

/// <summary>How often a part is read, which decides whether it is worth a place in the cache on disk.</summary>
internal enum Reading
{
    /// <summary>As by queries.</summary>
    Often,

    /// <summary>As by the merge that replaces it.</summary>
    Once,
}

/// <summary>The blobs of one part of a segment, counted from its first.</summary>
internal sealed record BlobRun(SegmentInfo Segment, PartExtent Extent)
{
    public BlobKey KeyOf(int index) => new(Segment.Group, Extent.First + index);

    public bool IsWhole(int index, ReadOnlySpan<byte> blob) => Sealed.IsWhole(blob, Segment.Salt + Extent.First + index);
}

/// <summary>A part that is read again and again without being held, so that all processes on a machine share one copy of it.</summary>
internal interface IPartBlobs
{
    static IPartBlobs For(ICatalogStore store, BlobRun run) =>
        store.DiskCache?.TryOpen(run) is { } file ? new CachedBlobs(store, run, file) : new StoredBlobs(store, run);

    /// <summary>Visits them in any order. False if one is lost.</summary>
    Task<bool> TryVisitAsync(int[] indexes, PartVisitor visit, CancellationToken cancellation);
}

/// <summary>Reads blobs where the store has them. A checksum would cost as much as a sweep, so each is checked only once.</summary>
internal sealed class StoredBlobs(ICatalogStore store, BlobRun run) : IPartBlobs
{
    private readonly bool[] _isChecked = new bool[run.Extent.Count];

    public async Task<bool> TryVisitAsync(int[] indexes, PartVisitor visit, CancellationToken cancellation)
    {
        bool areWhole = true;
        void Visit(int place, ReadOnlySpan<byte> blob) =>
            areWhole &= Check(indexes[place], blob) && visit(indexes[place], blob[..^Sealed.ChecksumBytes]);

        await store.VisitBlobsAsync(Array.ConvertAll(indexes, run.KeyOf), Visit, cancellation).ConfigureAwait(false);
        return areWhole;
    }

    private bool Check(int index, ReadOnlySpan<byte> blob)
    {
        if (index >= _isChecked.Length || blob.Length < Sealed.ChecksumBytes)
        {
            return false;
        }

        _isChecked[index] = _isChecked[index] || run.IsWhole(index, blob);
        return _isChecked[index];
    }
}
