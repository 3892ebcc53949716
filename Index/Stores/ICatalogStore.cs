namespace Afp.Storage.Stores;

/// <summary>The address of an immutable value. A group is one segment or one track's peaks.</summary>
internal readonly record struct BlobKey(long Group, int Index)
{
    public const int IndexBits = 22;

    public long Number => (Group << IndexBits) | (uint)Index;

    public static BlobKey[] Range(long group, int first, int count)
    {
        var keys = new BlobKey[count];
        for (int i = 0; i < count; i++)
        {
            keys[i] = new BlobKey(group, first + i);
        }

        return keys;
    }
}

internal sealed record Blob(BlobKey Key, byte[] Value);

/// <summary>Looks at the value of the key at one place in a list, only during the call. One that is missing is empty.</summary>
internal delegate void BlobVisitor(int place, ReadOnlySpan<byte> value);

/// <summary>A track's record as a store holds it, under the track's id. In a commit, no value deletes it.</summary>
internal sealed record TrackEntry(ulong Id, byte[]? Value)
{
    public static TrackEntry Deleted(ulong id) => new(id, null);
}

/// <summary>
/// All that a catalogue needs of a database: immutable blobs, and one atomic step that swaps the manifest and changes
/// track records. Every call may be repeated. A store that cannot answer throws <see cref="CatalogException"/>.
/// Cancellation only ends a wait, for a lock or a server, so work that is finished can still be stored after it.
/// </summary>
internal interface ICatalogStore : IAsyncDisposable
{
    /// <summary>Where the store is, without any password.</summary>
    string Name { get; }

    /// <summary>Where this machine keeps the blobs that every query reads, if they come over a network.</summary>
    DiskCache? DiskCache => null;

    /// <summary>For the rest of the calling async method, writes go to the catalogue as it is now, or fail if another has taken its place.</summary>
    void BeginChange()
    {
    }

    /// <summary>Null if nothing was ever committed; empty if there are tracks but the manifest is lost.</summary>
    Task<byte[]?> ReadManifestAsync(CancellationToken cancellation);

    /// <summary>Changes nothing, and returns false, unless the manifest is still <paramref name="expected"/>.</summary>
    Task<bool> TryCommitAsync(byte[]? expected, byte[] manifest, IReadOnlyList<TrackEntry> changes, CancellationToken cancellation);

    /// <summary>
    /// Makes sure that a commit which can be read will also last, since its own writer may have failed before it knew.
    /// It may return false if the manifest is no longer this one.
    /// </summary>
    Task<bool> TryConfirmAsync(byte[] manifest, CancellationToken cancellation) => Task.FromResult(true);

    Task<byte[]?[]> ReadTracksAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation);

    Task<List<TrackEntry>> ListTracksAsync(CancellationToken cancellation);

    /// <summary>The first of <paramref name="count"/> group numbers, all higher than any given before.</summary>
    Task<long> ReserveGroupsAsync(int count, CancellationToken cancellation);

    Task WriteBlobsAsync(IReadOnlyList<Blob> blobs, CancellationToken cancellation);

    Task<byte[]?[]> ReadBlobsAsync(BlobKey[] keys, CancellationToken cancellation);

    /// <summary>The same, but a store that has the bytes at hand need not copy them.</summary>
    async Task VisitBlobsAsync(BlobKey[] keys, BlobVisitor visit, CancellationToken cancellation)
    {
        foreach ((int place, byte[]? value) in (await ReadBlobsAsync(keys, cancellation).ConfigureAwait(false)).Index())
        {
            visit(place, value);
        }
    }

    Task DeleteBlobsAsync(BlobKey[] keys, CancellationToken cancellation);

    IAsyncEnumerable<BlobKey> ListBlobsAsync(CancellationToken cancellation);

    /// <summary>The size on disk, where the store can tell it for this catalogue alone.</summary>
    long? FileBytes { get; }

    /// <summary>Settings of the server that put the catalogue at risk.</summary>
    Task<IReadOnlyList<string>> ReadWarningsAsync(CancellationToken cancellation);
}
