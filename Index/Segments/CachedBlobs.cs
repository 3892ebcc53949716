namespace Afp.Storage.Segments;

/// <summary>
/// Reads a server's blobs from a file on this machine, and fetches those that it lacks. Each has a slot there: its length, and then
/// its bytes with their checksum. Any process may fill any slot, since all write the same and none trusts what it has not checked.
/// </summary>
internal sealed class CachedBlobs(ICatalogStore store, BlobRun run, MappedFile file) : IPartBlobs
{
    public const int SlotBytes = 1 << 15;

    private const int MostBlobBytes = SlotBytes - sizeof(int);

    // Of the blobs that have been checked; 0 for the others.
    private readonly int[] _lengths = new int[run.Extent.Count];

    public async Task<bool> TryVisitAsync(int[] indexes, PartVisitor visit, CancellationToken cancellation)
    {
        if (Array.Exists(indexes, index => index >= _lengths.Length))
        {
            return false;
        }

        ILookup<bool, int> byIsCached = indexes.ToLookup(IsCached);
        int[] missing = [.. byIsCached[false]];
        bool KeepAndVisit(int index, byte[]? blob) => run.IsWhole(index, blob) && visit(index, Keep(index, blob!));

        byte[]?[] fetched = missing.Length == 0 ? [] : await store.ReadBlobsAsync(Array.ConvertAll(missing, run.KeyOf), cancellation).ConfigureAwait(false);
        return missing.Zip(fetched, KeepAndVisit).All(isWhole => isWhole) && byIsCached[true].All(index => VisitCached(index, visit));
    }

    private static long PositionOf(int index) => (long)index * SlotBytes;

    private bool VisitCached(int index, PartVisitor visit)
    {
        bool isWhole = visit(index, file.Read(PositionOf(index) + sizeof(int), _lengths[index] - Sealed.ChecksumBytes));
        GC.KeepAlive(file);
        return isWhole;
    }

    private bool IsCached(int index)
    {
        if (_lengths[index] > 0)
        {
            return true;
        }

        int length = file.ReadInt32(PositionOf(index));
        bool isWhole = (uint)length <= MostBlobBytes && run.IsWhole(index, file.Read(PositionOf(index) + sizeof(int), length));
        if (isWhole)
        {
            _lengths[index] = length;
        }

        return isWhole;
    }

    /// <summary>Returns the blob without its checksum.</summary>
    private ReadOnlySpan<byte> Keep(int index, byte[] blob)
    {
        // The length comes last, so that it never speaks for bytes that are not there.
        if (blob.Length <= MostBlobBytes && file.TryWrite(PositionOf(index) + sizeof(int), blob))
        {
            file.TryWrite(PositionOf(index), BitConverter.GetBytes(blob.Length));
        }

        return blob.AsSpan(..^Sealed.ChecksumBytes);
    }
}
