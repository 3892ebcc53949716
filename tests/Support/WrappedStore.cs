using Afp.Storage.Segments;
using Afp.Storage.Stores;

namespace Afp.Tests.Support;

/// <summary>Passes every call on to another store, but for those that a test overrides.</summary>
internal abstract class WrappedStore(ICatalogStore inner) : ICatalogStore
{
    public string Name => inner.Name;

    public long? FileBytes => inner.FileBytes;

    public DiskCache DiskCache { get; init; } = inner.DiskCache;

    protected ICatalogStore Inner => inner;

    public virtual Task<bool> TryCommitAsync(byte[] expected, byte[] manifest, IReadOnlyList<TrackEntry> changes, CancellationToken cancellation) => inner.TryCommitAsync(expected, manifest, changes, cancellation);

    public Task<bool> TryConfirmAsync(byte[] manifest, CancellationToken cancellation) => inner.TryConfirmAsync(manifest, cancellation);

    public virtual Task<long> ReserveGroupsAsync(int count, CancellationToken cancellation) => inner.ReserveGroupsAsync(count, cancellation);

    public virtual Task WriteBlobsAsync(IReadOnlyList<Blob> blobs, CancellationToken cancellation) => inner.WriteBlobsAsync(blobs, cancellation);

    public virtual Task DeleteBlobsAsync(BlobKey[] keys, CancellationToken cancellation) => inner.DeleteBlobsAsync(keys, cancellation);

    public virtual Task<byte[]> ReadManifestAsync(CancellationToken cancellation) => inner.ReadManifestAsync(cancellation);

    public virtual Task<byte[][]> ReadTracksAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation) => inner.ReadTracksAsync(ids, cancellation);

    public virtual Task<byte[][]> ReadBlobsAsync(BlobKey[] keys, CancellationToken cancellation) => inner.ReadBlobsAsync(keys, cancellation);

    public Task<List<TrackEntry>> ListTracksAsync(CancellationToken cancellation) => inner.ListTracksAsync(cancellation);

    public IAsyncEnumerable<BlobKey> ListBlobsAsync(CancellationToken cancellation) => inner.ListBlobsAsync(cancellation);

    public Task<IReadOnlyList<string>> ReadWarningsAsync(CancellationToken cancellation) => inner.ReadWarningsAsync(cancellation);

    public ValueTask DisposeAsync() => inner.DisposeAsync();
}
