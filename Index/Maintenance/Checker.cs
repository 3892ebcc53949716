using Afp.Storage.Segments;
using Afp.Storage.Stores;

namespace Afp.Storage.Maintenance;

/// <summary>Checks a catalogue, and repairs it. Both are safe while other processes use it.</summary>
internal sealed class Checker(CatalogReader reader)
{
    private ICatalogStore Store => reader.Store;

    public async Task<CheckResult> CheckAsync(CancellationToken cancellation)
    {
        Inspection found = await Inspection.OfAsync(Store, cancellation).ConfigureAwait(false);
        BlobKey[] unused = await UnusedAsync(found.Manifest.Segments, found.WholeTracks, long.MaxValue).ConfigureAwait(false);
        return new CheckResult(found.WholeTracks.Count, found.Problems, unused.Length, Repaired: false);
    }

    public async Task<CheckResult> RepairAsync(CancellationToken cancellation)
    {
        while (true)
        {
            Inspection found = await Inspection.OfAsync(Store, cancellation).ConfigureAwait(false);
            if (found.Stored is null && Store.FileBytes == 0)
            {
                return new CheckResult(0, [], 0, Repaired: true);
            }

            long fence = await Store.ReserveGroupsAsync(1).ConfigureAwait(false);
            Manifest mended = found.Manifest with { Fence = fence, Segments = [.. found.SoundSegments, .. await RebuildAsync(found, cancellation).ConfigureAwait(false)] };
            if (await Store.TryCommitAsync(found.Stored, mended.ToBytes(), [.. found.Lost.Select(id => new TrackChange(id, null))]).ConfigureAwait(false))
            {
                BlobKey[] unused = await UnusedAsync(mended.Segments, found.WholeTracks, fence).ConfigureAwait(false);
                await Store.DeleteBlobsAsync(unused).ConfigureAwait(false);
                await new Compactor(reader).CompactAsync(Compactor.Thoroughly, cancellation).ConfigureAwait(false);
                return new CheckResult(found.WholeTracks.Count, found.Problems, unused.Length, Repaired: true);
            }
        }
    }

    private async Task<List<SegmentInfo>> RebuildAsync(Inspection found, CancellationToken cancellation)
    {
        var segments = new List<SegmentInfo>();
        foreach (List<TrackRecord> batch in Batches.Of(found.Unindexed, record => record.Ref))
        {
            cancellation.ThrowIfCancellationRequested();

            // A track can be missing here only if it was removed meanwhile, and then the commit fails.
            if ((await PeakCache.ReadWholeAsync(Store, batch).ConfigureAwait(false)).OfType<FingerprintedTrack>().ToArray() is { Length: > 0 } tracks)
            {
                (SegmentInfo segment, List<Blob> blobs) = SegmentWriter.Build(await Store.ReserveGroupsAsync(1).ConfigureAwait(false), tracks, found.Manifest.Settings);
                await Store.WriteBlobsAsync(blobs).ConfigureAwait(false);
                segments.Add(segment);
            }
        }

        return segments;
    }

    private async Task<BlobKey[]> UnusedAsync(IEnumerable<SegmentInfo> segments, IEnumerable<TrackRecord> tracks, long belowGroup)
    {
        HashSet<long> used = [.. segments.Select(segment => segment.Group), .. tracks.Select(record => record.Ref.PeakGroup)];
        return await Store.ListBlobsAsync().Where(key => key.Group < belowGroup && !used.Contains(key.Group)).Distinct().ToArrayAsync().ConfigureAwait(false);
    }
}
