using Afp.Storage.Segments;

namespace Afp.Storage.Maintenance;

/// <summary>Merges segments, so that a look-up asks few of them and removed tracks stop taking room.</summary>
internal sealed class Compactor(CatalogReader reader)
{
    /// <summary>During a run of additions: cheap, and leaves a handful of segments.</summary>
    public const double Lazily = 0.34;

    /// <summary>At the end of a run: each segment is at least this many times the size of all smaller ones.</summary>
    public const double Thoroughly = 6;

    private const double MostRemovedShare = 0.2;
    private const int MostRemovedTracks = 2000;

    public async Task CompactAsync(double ratio, CancellationToken cancellation)
    {
        while (await reader.ReadAsync(snapshot => MergeOnceAsync(snapshot, ratio, cancellation)).ConfigureAwait(false))
        {
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private static SegmentView[] Choose(Snapshot snapshot, double ratio)
    {
        // A segment past half of the largest size is left alone, or it would be rewritten for ever smaller gains.
        SegmentView[] views = [.. snapshot.Segments.Where(view => view.Info.Positions <= SegmentInfo.MostPositions / 2).OrderByDescending(view => view.Info.Positions)];
        for (int first = 0; first < views.Length - 1; first++)
        {
            long smaller = views[(first + 1)..].Sum(view => (long)view.Info.Positions), total = 0;
            if (views[first].Info.Positions < ratio * smaller)
            {
                return [.. views[first..].TakeWhile(view => (total += view.Info.Positions) <= SegmentInfo.MostPositions)];
            }
        }

        return [.. snapshot.Segments.Where(view => view.Info.Removed.Count > Math.Min(MostRemovedTracks, view.Info.TrackCount - 1)
            || view.Info.RemovedFrames > MostRemovedShare * view.Info.TrackFrames).Take(1)];
    }

    private async Task<bool> MergeOnceAsync(Snapshot snapshot, double ratio, CancellationToken cancellation)
    {
        SegmentView[] inputs = Choose(snapshot, ratio);
        if (inputs.Length == 0)
        {
            return false;
        }

        SegmentInfo? merged = null;
        TrackTable table = new([]);
        if (inputs.Any(input => input.LiveTracks.Any()))
        {
            (merged, table) = SegmentWriter.PlanMerge(await reader.Store.ReserveGroupsAsync(1).ConfigureAwait(false), inputs);
            try
            {
                merged = await SegmentWriter.MergeAsync(reader.Store, merged, table, inputs, cancellation).ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is OperationCanceledException or CatalogException { IsDamage: true })
            {
                await reader.Store.DeleteBlobsAsync(merged.Keys()).ConfigureAwait(false);
                throw;
            }
        }

        bool replaced = await ReplaceAsync(inputs, merged, table).ConfigureAwait(false);
        await reader.Store.DeleteBlobsAsync(replaced ? [.. inputs.SelectMany(input => input.Info.Keys())] : merged?.Keys() ?? []).ConfigureAwait(false);
        return true;
    }

    private async Task<bool> ReplaceAsync(SegmentView[] inputs, SegmentInfo? merged, TrackTable table)
    {
        HashSet<long> salts = [.. inputs.Select(input => input.Info.Salt)];
        while (true)
        {
            byte[] stored = await reader.Store.ReadManifestAsync().ConfigureAwait(false) ?? [];
            Manifest manifest = Manifest.Parse(stored, reader.Store.Name);
            SegmentInfo[] present = [.. manifest.Segments.Where(segment => salts.Contains(segment.Salt))];
            if (present.Length < inputs.Length || merged?.Group < manifest.Fence)
            {
                // Another writer merged them first, unless this one's commit went through and its reply was lost.
                return manifest.Segments.Any(segment => segment.Salt == merged?.Salt);
            }

            HashSet<long> removedSince = [.. present.SelectMany(segment => segment.Removed)];
            SegmentInfo[] outputs = merged is null ? [] : [merged.Without(table.Tracks.Where(track => removedSince.Contains(track.PeakGroup)))];
            if (await reader.Store.TryCommitAsync(stored, (manifest with { Segments = [.. manifest.Segments.Except(present), .. outputs] }).ToBytes(), []).ConfigureAwait(false))
            {
                return true;
            }
        }
    }
}
