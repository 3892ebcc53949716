using System.Diagnostics.CodeAnalysis;

namespace Afp.Storage;

/// <summary>A stretch of a track, in frames. It may reach past either end.</summary>
internal readonly record struct TrackSpan(TrackRef Track, int From, int To)
{
    public int FirstChunk => Math.Clamp(From, 0, Track.Frames) / PeakChunk.Frames;

    public int LastChunk => Math.Clamp(To, 0, Track.Frames) / PeakChunk.Frames;
}

/// <summary>The chunks of one <see cref="TrackSpan"/>, not yet decoded.</summary>
internal sealed record PeakStretch(TrackSpan Span, byte[][] Chunks)
{
    /// <summary>Replaces the list's contents with the span's peaks.</summary>
    public void Decode(List<Peak> peaks)
    {
        peaks.Clear();
        for (int i = 0; i < Chunks.Length; i++)
        {
            PeakChunk.Decode(Chunks[i], Span.FirstChunk + i, Span.From, Span.To, peaks);
        }
    }
}

/// <summary>Reads tracks' peaks, and keeps recent chunks. When it is full it starts afresh.</summary>
internal sealed class PeakCache(ICatalogStore store, long mostBytes)
{
    private readonly ConcurrentDictionary<ChunkKey, byte[]> _chunks = new();
    private long _bytes;

    public static long Seed(TrackRef track, int chunk) => (long)track.Id + chunk;

    /// <summary>Whether the value that was read for one of a track's chunks is that chunk.</summary>
    public static bool IsChunk(TrackRef track, int chunk, [NotNullWhen(true)] byte[]? value) =>
        Sealed.IsWhole(value, Seed(track, chunk)) && PeakChunk.HasSoundParts(value);

    /// <summary>Reads whole tracks past the cache. A track whose peaks are lost is null.</summary>
    public static async Task<FingerprintedTrack?[]> ReadWholeAsync(ICatalogStore store, IReadOnlyList<TrackRecord> records, CancellationToken cancellation)
    {
        byte[]?[] values = await store.ReadBlobsAsync([.. records.SelectMany(record => record.Ref.PeakKeys())], cancellation).ConfigureAwait(false);
        int next = 0;
        return [.. records.Select(record =>
        {
            byte[]?[] chunks = values[next..(next += record.Ref.ChunkCount)];
            bool IsSound(int index) =>
                IsChunk(record.Ref, index, chunks[index]) && PeakChunk.IsWellFormed(chunks[index]!, CqtSettings.MostBins, record.Ref.Frames - (index * PeakChunk.Frames));

            return Enumerable.Range(0, chunks.Length).All(IsSound) ? new FingerprintedTrack(record, chunks!) : null;
        })];
    }

    /// <summary>Reads whole tracks past the cache, for one who will not need them again.</summary>
    public async Task<PeakStretch[]> ReadOnceAsync(IReadOnlyList<TrackRef> tracks, CancellationToken cancellation)
    {
        var values = new Queue<byte[]?>(await store.ReadBlobsAsync([.. tracks.SelectMany(track => track.PeakKeys())], cancellation).ConfigureAwait(false));
        byte[][] ChunksOf(TrackRef track) => [.. Enumerable.Range(0, track.ChunkCount).Select(chunk => Checked(track, chunk, values.Dequeue()))];

        return [.. tracks.Select(track => new PeakStretch(new TrackSpan(track, 0, track.Frames), ChunksOf(track)))];
    }

    public async ValueTask<PeakStretch> ReadAsync(TrackSpan span, CancellationToken cancellation) =>
        (await ReadAsync([span], cancellation).ConfigureAwait(false))[0];

    public async ValueTask<PeakStretch[]> ReadAsync(IReadOnlyList<TrackSpan> spans, CancellationToken cancellation)
    {
        var stretches = new PeakStretch[spans.Count];
        var missing = new List<(PeakStretch Stretch, int Chunk, int Place)>();
        var places = new Dictionary<long, int>();
        var keys = new List<BlobKey>();
        for (int i = 0; i < stretches.Length; i++)
        {
            TrackSpan span = spans[i];
            stretches[i] = new PeakStretch(span, new byte[span.LastChunk - span.FirstChunk + 1][]);
            for (int chunk = span.FirstChunk; chunk <= span.LastChunk; chunk++)
            {
                if (_chunks.TryGetValue(new ChunkKey(span.Track, chunk), out byte[]? value))
                {
                    stretches[i].Chunks[chunk - span.FirstChunk] = value;
                    continue;
                }

                var key = new BlobKey(span.Track.PeakGroup, chunk);
                if (places.TryAdd(key.Number, keys.Count))
                {
                    keys.Add(key);
                }

                missing.Add((stretches[i], chunk, places[key.Number]));
            }
        }

        byte[]?[] values = keys.Count == 0 ? [] : await store.ReadBlobsAsync([.. keys], cancellation).ConfigureAwait(false);
        foreach ((PeakStretch stretch, int chunk, int place) in missing)
        {
            byte[] value = Checked(stretch.Span.Track, chunk, values[place]);
            stretch.Chunks[chunk - stretch.Span.FirstChunk] = value;
            if (_chunks.TryAdd(new ChunkKey(stretch.Span.Track, chunk), value) && Interlocked.Add(ref _bytes, value.Length) > mostBytes)
            {
                Clear();
            }
        }

        return stretches;
    }

    public void Clear()
    {
        Interlocked.Exchange(ref _bytes, 0);
        _chunks.Clear();
    }

    private byte[] Checked(TrackRef track, int chunk, byte[]? value) =>
        IsChunk(track, chunk, value) ? value : throw CatalogException.Damage(store.Name, "a track's peaks are lost");

    // Renewed peaks have the old id in a new group, and a catalogue made anew has old groups under new ids.
    private sealed record ChunkKey(TrackRef Track, int Index);
}
