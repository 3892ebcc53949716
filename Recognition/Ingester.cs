using System.Runtime.CompilerServices;
using Afp.Audio;
using Afp.Fingerprint;
using Afp.Storage;
using Afp.Storage.Maintenance;

namespace Afp.Recognition;

/// <summary>Fingerprints references and stores them.</summary>
internal sealed class Ingester(CatalogReader catalog)
{
    /// <summary>How long a finished track may wait for others to share its commit.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    public static FingerprintedTrack Fingerprint(AudioReader reader, string path, FingerprintSettings settings, CancellationToken cancellation)
    {
        reader.IsHashed = true;
        List<Peak> peaks = PeakStream.Read(reader.ToMono(settings.Cqt.SampleRate).Fill, settings, cancellation);
        int frames = Math.Max((int)Math.Ceiling(reader.Elapsed.TotalSeconds * settings.Cqt.FramesPerSecond()), peaks.Count > 0 ? peaks[^1].Frame + 1 : 0);
        AudioTags tags = reader.ReadTags();
        var track = new Track(TrackIds.Format(reader.ContentHash), path, tags.Title ?? Path.GetFileNameWithoutExtension(path), tags.Artist, reader.Elapsed);
        return FingerprintedTrack.Of(track, frames, peaks);
    }

    public async Task<StoredTrack> IngestAsync(Func<AudioReader> open, string path, Func<Track, Track>? relabel, CancellationToken cancellation)
    {
        FingerprintSettings settings = (await catalog.ReadManifestAsync().ConfigureAwait(false)).Settings;
        FingerprintedTrack track = await Task.Run(() =>
        {
            using AudioReader reader = open();
            return Fingerprint(reader, path, settings, cancellation);
        }, cancellation).ConfigureAwait(false);
        track = relabel is null ? track : track with { Record = track.Record with { Track = relabel(track.Record.Track) } };
        StoredTrack[] stored = await new CatalogWriter(catalog).AddAsync([track], settings).ConfigureAwait(false);
        await new Compactor(catalog).CompactAsync(Compactor.Lazily, cancellation).ConfigureAwait(false);
        return stored[0];
    }

    /// <summary>A result is yielded only once its track is committed. On cancellation, finished tracks are still stored.</summary>
    public async IAsyncEnumerable<IngestResult> IngestAsync(IEnumerable<InputFile> files, int threads, [EnumeratorCancellation] CancellationToken cancellation)
    {
        FingerprintSettings settings = (await catalog.ReadManifestAsync().ConfigureAwait(false)).Settings;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        IAsyncEnumerator<Prepared> prepared = InOrder.MapAsync(files, threads, (file, token) => Task.FromResult(Prepare(file, settings, token)), stop.Token).GetAsyncEnumerator(stop.Token);
        Task<bool> next = prepared.MoveNextAsync().AsTask();
        try
        {
            for (bool more = true; more;)
            {
                var batch = new List<Prepared>();
                Task deadline = next;
                for (long frames = 0; more && !Batches.IsFull(batch.Count, frames) && await Task.WhenAny(next, deadline).ConfigureAwait(false) == next;)
                {
                    more = !next.IsCanceled && await next.ConfigureAwait(false);
                    if (more)
                    {
                        deadline = batch.Count == 0 ? Task.Delay(LongestWait, CancellationToken.None) : deadline;
                        batch.Add(prepared.Current);
                        frames += prepared.Current.Track?.Record.Ref.Frames ?? 0;
                        next = prepared.MoveNextAsync().AsTask();
                    }
                }

                foreach (IngestResult result in await StoreAsync(batch, settings).ConfigureAwait(false))
                {
                    yield return result;
                }

                cancellation.ThrowIfCancellationRequested();
                await new Compactor(catalog).CompactAsync(more ? Compactor.Lazily : Compactor.Thoroughly, cancellation).ConfigureAwait(false);
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await prepared.DisposeAsync().ConfigureAwait(false);
        }
    }

    private static Prepared Prepare(InputFile file, FingerprintSettings settings, CancellationToken cancellation)
    {
        try
        {
            using AudioReader reader = Inputs.Open(file);
            return new(file.Path, Fingerprint(reader, file.Path == AudioFiles.StandardInput ? Inputs.StandardInputName : Path.GetFullPath(file.Path), settings, cancellation), null);
        }
        catch (AudioException failure)
        {
            return new(file.Path, null, failure.Message);
        }
    }

    private async Task<List<IngestResult>> StoreAsync(List<Prepared> batch, FingerprintSettings settings)
    {
        FingerprintedTrack[] tracks = [.. batch.Select(item => item.Track).OfType<FingerprintedTrack>()];
        var stored = new Queue<StoredTrack>(tracks.Length == 0 ? [] : await new CatalogWriter(catalog).AddAsync(tracks, settings).ConfigureAwait(false));
        return batch.ConvertAll(item => item.Track is not null && stored.Dequeue() is var (track, isNew)
            ? new IngestResult(item.Path, track, isNew, null)
            : new IngestResult(item.Path, null, false, item.Error));
    }

    private sealed record Prepared(string Path, FingerprintedTrack? Track, string? Error);
}
