using System.Diagnostics.CodeAnalysis;
using Afp.Storage.Writing;

namespace Afp.Storage.Parts;

/// <summary>A track, and what one kind of part has made of it.</summary>
internal readonly record struct TrackPart<TPart>(TrackRef Track, TPart Part);

/// <summary>Holds the parts that are not stored. After a commit, only those of new tracks have to be made.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds nothing to dispose.")]
internal sealed class PartCache(PeakCache peaks)
{
    private readonly ConcurrentDictionary<(object Kind, TrackRef Track), object> _parts = new();

    // Queries that need the same parts wait for each other, so that each part is made once.
    private readonly SemaphoreSlim _making = new(1);

    /// <summary>The parts of some tracks, in their order. Those that are missing are made, on up to <c>options.MaxDegreeOfParallelism</c> cores.</summary>
    public async Task<TrackPart<TPart>[]> ReadAsync<TPart>(ICachedPartKind<TPart> kind, Snapshot snapshot, IReadOnlyList<TrackRef> tracks, ParallelOptions options)
        where TPart : class
    {
        var parts = new TrackPart<TPart>[tracks.Count];
        if (Recall(kind, tracks, parts).Count == 0)
        {
            return parts;
        }

        await _making.WaitAsync(options.CancellationToken).ConfigureAwait(false);
        try
        {
            IEnumerable<List<int>> batches = Batches.Of(Recall(kind, tracks, parts), index => tracks[index]);
            await Parallel.ForEachAsync(batches, options, MakeAsync).ConfigureAwait(false);
            return parts;
        }
        finally
        {
            _making.Release();
        }

        async ValueTask MakeAsync(List<int> batch, CancellationToken cancellation)
        {
            PeakStretch[] stored = await peaks.ReadOnceAsync(batch.ConvertAll(index => tracks[index]), cancellation).ConfigureAwait(false);
            foreach ((int index, PeakStretch track) in batch.Zip(stored))
            {
                TPart part = kind.Make(track, snapshot.Manifest.Settings);
                parts[index] = new(tracks[index], part);
                _parts[(kind, tracks[index])] = part;
            }
        }
    }

    /// <summary>Forgets the parts of all other tracks.</summary>
    public void KeepOnly(IEnumerable<TrackRef> tracks)
    {
        if (_parts.IsEmpty)
        {
            return;
        }

        HashSet<TrackRef> kept = [.. tracks];
        foreach ((object Kind, TrackRef Track) key in _parts.Keys.Where(key => !kept.Contains(key.Track)))
        {
            _parts.TryRemove(key, out _);
        }
    }

    /// <summary>Fills in the parts that are known, and returns the indexes of the others.</summary>
    private List<int> Recall<TPart>(ICachedPartKind<TPart> kind, IReadOnlyList<TrackRef> tracks, TrackPart<TPart>[] parts)
        where TPart : class
    {
        var missing = new List<int>();
        for (int index = 0; index < parts.Length; index++)
        {
            if (_parts.TryGetValue((kind, tracks[index]), out object? part))
            {
                parts[index] = new(tracks[index], (TPart)part);
                continue;
            }

            missing.Add(index);
        }

        return missing;
    }
}
