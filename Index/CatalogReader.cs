using Afp.Fingerprint;
using Afp.Storage.Segments;
using Afp.Storage.Stores;

namespace Afp.Storage;

/// <summary>Consistent views of a catalogue that other processes may be changing.</summary>
internal sealed class CatalogReader(ICatalogStore store, FingerprintSettings settingsIfNew, long cacheBytes)
{
    private readonly CacheBudget _pageBudget = new(cacheBytes * 3 / 4);
    private Snapshot? _latest;

    public ICatalogStore Store => store;

    public PeakCache Peaks { get; } = new(store, cacheBytes / 4);

    /// <summary>Runs <paramref name="read"/> on the present state; again if a merge or removal took data from under it.</summary>
    public async Task<T> ReadAsync<T>(Func<Snapshot, Task<T>> read)
    {
        for (byte[]? stored = await store.ReadManifestAsync().ConfigureAwait(false); ;)
        {
            try
            {
                return await read(await SnapshotAsync(stored).ConfigureAwait(false)).ConfigureAwait(false);
            }
            catch (CatalogException failure) when (failure.IsDamage)
            {
                byte[]? now = await store.ReadManifestAsync().ConfigureAwait(false);
                if (now.AsSpan().SequenceEqual(stored))
                {
                    throw;
                }

                stored = now;
            }
        }
    }

    public async Task<Manifest> ReadManifestAsync() => Parse(await store.ReadManifestAsync().ConfigureAwait(false));

    /// <summary>A track that is not there is null.</summary>
    public async Task<TrackRecord?[]> FindAsync(IReadOnlyList<ulong> ids) =>
        [.. (await store.ReadTracksAsync(ids).ConfigureAwait(false)).Select((value, i) => value is null ? null : Record(ids[i], value))];

    /// <summary>All tracks, by path.</summary>
    public async Task<List<TrackRecord>> ListAsync() =>
    [
        .. (await store.ListTracksAsync().ConfigureAwait(false)).Select(track => Record(track.Id, track.Value))
            .OrderBy(record => record.Track.Path, StringComparer.Ordinal).ThenBy(record => record.Ref.Id),
    ];

    private TrackRecord Record(ulong id, byte[]? value) => TrackRecord.Parse(id, value) ?? throw CatalogException.Damage(store.Name, "a track's record cannot be read");

    private Manifest Parse(byte[]? stored) => stored is null ? new Manifest(settingsIfNew, []) : Manifest.Parse(stored, store.Name);

    private async ValueTask<Snapshot> SnapshotAsync(byte[]? stored)
    {
        Snapshot? earlier = _latest;
        if (earlier is not null && earlier.Stored.AsSpan().SequenceEqual(stored) && (stored is null) == (earlier.Stored is null))
        {
            return earlier;
        }

        Manifest manifest = Parse(stored);
        Dictionary<long, Segment> known = earlier?.Segments.ToDictionary(view => view.Info.Salt, view => view.Segment) ?? [];
        var views = new List<SegmentView>();
        foreach (SegmentInfo info in manifest.Segments)
        {
            views.Add(new(info, known.Remove(info.Salt, out Segment? segment) ? segment : await Segment.OpenAsync(store, info, _pageBudget).ConfigureAwait(false)));
        }

        var snapshot = new Snapshot(stored, manifest, views);
        if (Interlocked.CompareExchange(ref _latest, snapshot, earlier) != earlier)
        {
            // Another thread got there first. Its segments are the ones whose pages count against the budget.
            return await SnapshotAsync(stored).ConfigureAwait(false);
        }

        foreach (Segment gone in known.Values)
        {
            gone.Retire();
        }

        if (earlier is not null && earlier.Manifest.Settings != manifest.Settings)
        {
            Peaks.Clear();
        }

        return snapshot;
    }
}
