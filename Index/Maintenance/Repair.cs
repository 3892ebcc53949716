using Afp.Storage.Writing;

namespace Afp.Storage.Maintenance;

/// <summary>Rebuilds lost postings, drops tracks whose peaks are lost, and deletes unused blobs. It is safe beside other writers.</summary>
internal sealed class Repair : ICatalogChange
{
    private Inspection? _found;
    private Manifest? _mended;

    /// <summary>Complete once the change is committed and cleaned up.</summary>
    public CheckResult Result { get; private set; } = new(0, [], 0, Repaired: true);

    public async Task<Commit?> ProposeAsync(CatalogState state, CancellationToken cancellation)
    {
        ICatalogStore store = state.Reader.Store;
        bool hasNoFile = state.Stored is null && store.FileBytes == 0;
        if (hasNoFile)
        {
            return null;
        }

        _found = await Inspection.OfAsync(state, cancellation).ConfigureAwait(false);

        // Reserved before the rebuilt segments' groups, so that those lie above it.
        long fence = await store.ReserveGroupsAsync(1, cancellation).ConfigureAwait(false);
        List<SegmentInfo> rebuilt = await RebuildAsync(state.Reader, _found, cancellation).ConfigureAwait(false);
        _mended = _found.Manifest with { Fence = fence, Segments = [.. _found.SoundSegments, .. rebuilt] };
        return new Commit(_mended, [.. _found.Lost.Select(TrackEntry.Deleted)]);
    }

    public async Task CleanUpAsync(ICatalogStore store, CancellationToken cancellation)
    {
        if (_found is null || _mended is null)
        {
            return;
        }

        BlobKey[] unused = await _found.UnusedBlobsAsync(store, _mended.Segments, cancellation).ConfigureAwait(false);
        BlobKey[] fencedOut = Array.FindAll(unused, key => key.Group < _mended.Fence);
        await store.DeleteBlobsAsync(fencedOut, cancellation).ConfigureAwait(false);
        Result = new CheckResult(_found.WholeTracks.Count, _found.Problems, fencedOut.Length, Repaired: true);
    }

    private static async Task<List<SegmentInfo>> RebuildAsync(CatalogReader catalog, Inspection found, CancellationToken cancellation)
    {
        ICatalogStore store = catalog.Store;
        var segments = new List<SegmentInfo>();
        foreach (List<TrackRecord> batch in Batches.Of(found.Unindexed, record => record.Ref))
        {
            cancellation.ThrowIfCancellationRequested();
            FingerprintedTrack?[] read = await PeakCache.ReadWholeAsync(store, batch, cancellation).ConfigureAwait(false);

            // A track can be missing here only if it was removed meanwhile, and then the commit fails.
            FingerprintedTrack[] tracks = [.. read.OfType<FingerprintedTrack>()];
            if (tracks.Length == 0)
            {
                continue;
            }

            long group = await store.ReserveGroupsAsync(1, cancellation).ConfigureAwait(false);
            (SegmentInfo segment, List<Blob> blobs) = SegmentWriter.Build(group, tracks, found.Manifest.Settings, catalog.StoredKinds);
            await store.WriteBlobsAsync(blobs, cancellation).ConfigureAwait(false);
            segments.Add(segment);
        }

        return segments;
    }
}
