using Afp.Fingerprint.Sweeping;
using Afp.Storage.Stores;
using Afp.Storage.Writing;

namespace Afp.Storage;

/// <summary>A track, ready to be swept.</summary>
internal sealed record SweptTrack(TrackRef Track, SweepPeaks Peaks);

/// <summary>
/// Holds every track's strongest peaks and its outline in memory, at 0.28 MB an hour. They are picked from the stored
/// peaks when a sweep first needs them, so no format has to store them; after a change only new tracks are read.
/// </summary>
internal sealed class SweepCache(ICatalogStore store)
{
    private readonly Lock _gate = new();
    private Snapshot? _snapshot;
    private Task<SweptTrack[]> _tracks = Task.FromResult<SweptTrack[]>([]);

    /// <summary>
    /// The snapshot's tracks. Threads that ask at once share one reading, which may use <paramref name="threads"/> cores.
    /// A cache that holds only the wanted tracks must always be asked for the same.
    /// </summary>
    public Task<SweptTrack[]> ReadAsync(Snapshot snapshot, int threads, Func<TrackRef, bool>? isWanted = null)
    {
        lock (_gate)
        {
            if (!ReferenceEquals(snapshot, _snapshot) || _tracks.IsFaulted)
            {
                Task<SweptTrack[]> earlier = _tracks;
                _snapshot = snapshot;
                _tracks = Task.Run(() => UpdateAsync(earlier, snapshot, threads, isWanted ?? (_ => true)));
            }

            return _tracks;
        }
    }

    private async Task<SweptTrack[]> UpdateAsync(Task<SweptTrack[]> earlier, Snapshot snapshot, int threads, Func<TrackRef, bool> isWanted)
    {
        await ((Task)earlier).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Dictionary<TrackRef, SweptTrack> known = earlier.IsCompletedSuccessfully ? earlier.Result.ToDictionary(swept => swept.Track) : [];
        TrackRef[] live = [.. snapshot.Segments.SelectMany(view => view.LiveTracks).Where(isWanted)];

        IEnumerable<List<TrackRef>> batches = Batches.Of(live.Where(track => !known.ContainsKey(track)).ToList(), track => track);
        await Parallel.ForEachAsync(batches, new ParallelOptions { MaxDegreeOfParallelism = threads }, async (batch, _) =>
        {
            List<SweptTrack> read = await ReadBatchAsync(batch, snapshot.Manifest.Settings.Cqt.Bins).ConfigureAwait(false);
            lock (known)
            {
                read.ForEach(swept => known.Add(swept.Track, swept));
            }
        }).ConfigureAwait(false);
        return Array.ConvertAll(live, track => known[track]);
    }

    private async Task<List<SweptTrack>> ReadBatchAsync(List<TrackRef> batch, int bins)
    {
        byte[]?[] chunks = await store.ReadBlobsAsync([.. batch.SelectMany(track => track.PeakKeys())]).ConfigureAwait(false);
        var builder = new SweepPeaks.Builder();
        var tracks = new List<SweptTrack>();
        int next = 0;
        foreach (TrackRef track in batch)
        {
            for (int index = 0; index < track.ChunkCount; index++)
            {
                byte[]? chunk = chunks[next++];
                if (!PeakCache.IsChunk(track, index, chunk))
                {
                    throw CatalogException.Damage(store.Name, "a track's peaks are lost");
                }

                PeakChunk.DecodeForSweep(chunk, bins, track.Frames - (index * PeakChunk.Frames), builder);
            }

            tracks.Add(new SweptTrack(track, builder.Finish()));
        }

        return tracks;
    }
}
