namespace Afp.Storage.Stores;

/// <summary>A catalogue that lasts for one job. It takes one writer at a time, and any number of readers.</summary>
internal sealed class MemoryStore(string name) : ICatalogStore
{
    private long _nextGroup = 1;

    public byte[]? Manifest { get; set; }

    public ConcurrentDictionary<ulong, byte[]> Tracks { get; private init; } = [];

    public ConcurrentDictionary<BlobKey, byte[]> Blobs { get; private init; } = [];

    public string Name => name;

    public long? FileBytes => null;

    public MemoryStore Copy() => new(name) { _nextGroup = _nextGroup, Manifest = Manifest, Tracks = new(Tracks), Blobs = new(Blobs) };

    public Task<byte[]?> ReadManifestAsync(CancellationToken cancellation) => Task.FromResult(Manifest);

    public Task<bool> TryCommitAsync(byte[]? expected, byte[] manifest, IReadOnlyList<TrackEntry> changes, CancellationToken cancellation)
    {
        if (!expected.AsSpan().SequenceEqual(Manifest))
        {
            return Task.FromResult(false);
        }

        foreach ((ulong id, byte[]? value) in changes)
        {
            if (value is null)
            {
                Tracks.TryRemove(id, out _);
                continue;
            }

            Tracks[id] = value;
        }

        Manifest = manifest;
        return Task.FromResult(true);
    }

    public Task<byte[]?[]> ReadTracksAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation) =>
        Task.FromResult<byte[]?[]>([.. ids.Select(Tracks.GetValueOrDefault)]);

    public Task<List<TrackEntry>> ListTracksAsync(CancellationToken cancellation) =>
        Task.FromResult<List<TrackEntry>>([.. Tracks.Select(track => new TrackEntry(track.Key, track.Value))]);

    public Task<long> ReserveGroupsAsync(int count, CancellationToken cancellation) =>
        Task.FromResult(Interlocked.Add(ref _nextGroup, count) - count);

    public Task WriteBlobsAsync(IReadOnlyList<Blob> blobs, CancellationToken cancellation)
    {
        foreach (Blob blob in blobs)
        {
            Blobs[blob.Key] = blob.Value;
        }

        return Task.CompletedTask;
    }

    public Task<byte[]?[]> ReadBlobsAsync(BlobKey[] keys, CancellationToken cancellation) =>
        Task.FromResult<byte[]?[]>([.. keys.Select(Blobs.GetValueOrDefault)]);

    public Task DeleteBlobsAsync(BlobKey[] keys, CancellationToken cancellation)
    {
        Array.ForEach(keys, key => Blobs.TryRemove(key, out _));
        return Task.CompletedTask;
    }

    public IAsyncEnumerable<BlobKey> ListBlobsAsync(CancellationToken cancellation) => Blobs.Keys.ToArray().ToAsyncEnumerable();

    public Task<IReadOnlyList<string>> ReadWarningsAsync(CancellationToken cancellation) => Task.FromResult<IReadOnlyList<string>>([]);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
