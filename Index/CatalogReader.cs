using Afp.Storage.Parts;
using Afp.Storage.Parts.Postings;
using Afp.Storage.Parts.Sketches;

namespace Afp.Storage;

/// <summary>Consistent views of a catalogue that other processes may be changing.</summary>
internal sealed class CatalogReader(ICatalogStore store, FingerprintSettings settingsIfNew, long cacheBytes)
{
    // For more tracks than this, one pass over all records is quicker than looking up each.
    private const int MostLookUps = 1000;

    private readonly CacheBudget _pageBudget = new(cacheBytes * 3 / 4);
    private Snapshot? _latest;

    public static IComparer<Track> ByPath { get; } =
        Comparer<Track>.Create((one, other) => string.CompareOrdinal(one.Path, other.Path) is not 0 and int order ? order : string.CompareOrdinal(one.Id, other.Id));

    public ICatalogStore Store => store;

    public PeakCache Peaks { get; } = new(store, cacheBytes / 4);

    /// <summary>The parts that new segments get. The postings come first.</summary>
    public IReadOnlyList<IStoredPartKind> StoredKinds { get; set; } = [PostingsKind.Instance, SketchesKind.Instance];

    public PartCache Parts => LazyInitializer.EnsureInitialized(ref field, () => new PartCache(Peaks));

    public PathIndex Paths => LazyInitializer.EnsureInitialized(ref field, () => new PathIndex(this));

    /// <summary>Runs <paramref name="read"/> on the present index; again if a merge or removal took data from under it.</summary>
    public Task<T> ReadAsync<T>(Func<Snapshot, Task<T>> read, CancellationToken cancellation) => ReadAsync(read, recent: null, cancellation);

    /// <summary>The same with a snapshot that the caller has just taken, which saves reading the manifest again.</summary>
    public Task<T> ReadAsync<T>(Func<Snapshot, Task<T>> read, Snapshot? recent, CancellationToken cancellation)
    {
        async Task<T> ReadIndexAsync(CatalogState state)
        {
            Snapshot snapshot = recent is not null && recent.IsOf(state) ? recent : await SnapshotAsync(state, cancellation).ConfigureAwait(false);
            return await read(snapshot).ConfigureAwait(false);
        }

        return ReadStateAsync(ReadIndexAsync, recent is null ? null : new CatalogState(this, recent.Stored), cancellation);
    }

    /// <summary>The same without opening the index.</summary>
    public async Task<T> ReadStateAsync<T>(Func<CatalogState, Task<T>> read, CatalogState? recent, CancellationToken cancellation)
    {
        for (CatalogState? state = recent; ; state = null)
        {
            state ??= new CatalogState(this, await store.ReadManifestAsync(cancellation).ConfigureAwait(false));
            try
            {
                return await read(state).ConfigureAwait(false);
            }
            catch (CatalogException failure) when (failure.IsDamage)
            {
                // Only what is missing from an unchanged catalogue is lost.
                if (!await state.IsStaleAsync(cancellation).ConfigureAwait(false))
                {
                    throw;
                }
            }
        }
    }

    public async Task<Manifest> ReadManifestAsync(CancellationToken cancellation) =>
        ParseManifest(await store.ReadManifestAsync(cancellation).ConfigureAwait(false));

    public Manifest ParseManifest(byte[]? stored) => stored is null ? new Manifest(settingsIfNew, []) : Manifest.Parse(stored, store.Name);

    /// <summary>A track that is not there is null.</summary>
    public async Task<TrackRecord?[]> FindAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation)
    {
        byte[]?[] values = await store.ReadTracksAsync(ids, cancellation).ConfigureAwait(false);
        return [.. ids.Zip(values, (id, value) => value is null ? null : ParseRecord(id, value))];
    }

    public async Task<TrackRecord?> FindAsync(ulong id, CancellationToken cancellation) =>
        (await FindAsync([id], cancellation).ConfigureAwait(false))[0];

    /// <summary>Reads all the peaks of these tracks. Any that were removed meanwhile are left out.</summary>
    public async Task<List<FingerprintedTrack>> ReadPeaksAsync(IReadOnlyList<TrackRecord> records, CancellationToken cancellation)
    {
        FingerprintedTrack?[] tracks = await PeakCache.ReadWholeAsync(store, records, cancellation).ConfigureAwait(false);
        foreach (TrackRecord unread in records.Where((_, index) => tracks[index] is null))
        {
            TrackRecord? now = await FindAsync(unread.Ref.Id, cancellation).ConfigureAwait(false);
            if (now?.Ref == unread.Ref)
            {
                throw CatalogException.Damage(store.Name, "a track's peaks are lost");
            }
        }

        return [.. tracks.OfType<FingerprintedTrack>()];
    }

    /// <summary>All tracks, or those that a filter lets through, by path.</summary>
    public async Task<List<TrackRecord>> ListAsync(TagFilter? filter, CancellationToken cancellation)
    {
        IEnumerable<TrackRecord> records = await ReadRecordsAsync(filter, cancellation).ConfigureAwait(false);
        return [.. records.OrderBy(record => record.Track, ByPath)];
    }

    /// <summary>The same in no order, each parsed when it is reached. A caller that keeps little of each then holds little.</summary>
    public async Task<IEnumerable<TrackRecord>> ReadRecordsAsync(TagFilter? filter, CancellationToken cancellation)
    {
        // A damaged record is parsed, so that it is reported.
        bool MayBeWanted(TrackEntry entry) => filter is null || !Sealed.IsWhole(entry.Value, (long)entry.Id) || filter.MayMatch(entry.Value);

        List<TrackEntry> entries = await store.ListTracksAsync(cancellation).ConfigureAwait(false);
        IEnumerable<TrackRecord> records = entries.Where(MayBeWanted).Select(entry => ParseRecord(entry.Id, entry.Value));
        return records.Where(record => filter is null || filter.Matches(record.Track));
    }

    /// <summary>The ids of those of some tracks that a filter lets through, and perhaps of others that it does.</summary>
    public async Task<HashSet<ulong>> SelectAsync(IReadOnlyList<TrackRef> tracks, TagFilter filter, CancellationToken cancellation)
    {
        IEnumerable<TrackRecord> records = tracks.Count > MostLookUps
            ? await ReadRecordsAsync(filter, cancellation).ConfigureAwait(false)
            : (await FindAsync([.. tracks.Select(track => track.Id)], cancellation).ConfigureAwait(false)).OfType<TrackRecord>();
        return [.. records.Where(record => filter.Matches(record.Track)).Select(record => record.Ref.Id)];
    }

    /// <summary>Opens the segments of a state. Those that the last snapshot had keep their cached pages.</summary>
    public async ValueTask<Snapshot> SnapshotAsync(CatalogState state, CancellationToken cancellation)
    {
        Snapshot? earlier = _latest;
        if (earlier is not null && earlier.IsOf(state))
        {
            return earlier;
        }

        Dictionary<long, Segment> unclaimed = earlier?.Segments.ToDictionary(view => view.Info.Salt, view => view.Segment) ?? [];
        var views = new List<SegmentView>();
        foreach (SegmentInfo info in state.Manifest.Segments)
        {
            unclaimed.Remove(info.Salt, out Segment? segment);
            segment ??= await Segment.OpenAsync(store, info, _pageBudget, cancellation).ConfigureAwait(false);
            views.Add(new SegmentView(info, segment ?? throw CatalogException.Damage(store.Name, "a table of the index is lost")));
        }

        var snapshot = new Snapshot(state.Stored, state.Manifest, views);
        if (Interlocked.CompareExchange(ref _latest, snapshot, earlier) != earlier)
        {
            // Another thread got there first. Its segments are the ones whose pages count against the budget.
            return await SnapshotAsync(state, cancellation).ConfigureAwait(false);
        }

        foreach (Segment gone in unclaimed.Values)
        {
            gone.Retire();
        }

        if (earlier is not null && earlier.Manifest.Settings != state.Manifest.Settings)
        {
            Peaks.Clear();
            Parts.KeepOnly([]);
        }

        Parts.KeepOnly(views.SelectMany(view => view.LiveTracks));
        return snapshot;
    }

    /// <summary>Those that are older than some kind of part.</summary>
    public IEnumerable<SegmentView> OldSegmentsOf(Snapshot snapshot) => snapshot.Segments.Where(view => !StoredKinds.All(view.Segment.Has));

    public TrackRecord ParseRecord(ulong id, byte[]? value) =>
        TrackRecord.Parse(id, value) ?? throw CatalogException.Damage(store.Name, "a track's record cannot be read");
}
