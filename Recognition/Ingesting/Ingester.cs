using System.Runtime.CompilerServices;
using Afp.Audio;
using Afp.Common;
using Afp.Fingerprint;
using Afp.Storage;
using Afp.Storage.Writing;

namespace Afp.Recognition.Ingesting;

/// <summary>Fingerprints references and stores them.</summary>
internal sealed class Ingester(CatalogReader catalog, bool renewsPeaks)
{
    private static readonly ReadOptions Hashed = new() { IsHashed = true };

    public async Task<StoredTrack> IngestAsync(Func<ReadOptions, AudioReader> open, string path, TrackOptions options, CancellationToken cancellation)
    {
        FingerprintSettings settings = (await catalog.ReadManifestAsync().ConfigureAwait(false)).Settings;
        FingerprintedTrack track = await Task.Run(() =>
        {
            using AudioReader reader = open(Hashed);
            return Fingerprint(reader, path, options, settings, cancellation);
        }, cancellation).ConfigureAwait(false);

        var addition = new Addition([track], settings) { RenewsPeaks = renewsPeaks };
        await CatalogWriter.WriteOneAsync(catalog, addition, Workload.Edit, cancellation).ConfigureAwait(false);
        return addition.Results[0];
    }

    /// <summary>A result is yielded only once its track is committed. On cancellation, finished tracks are still stored.</summary>
    public async IAsyncEnumerable<IngestResult> IngestAllAsync(IEnumerable<InputFile> files, int threads, [EnumeratorCancellation] CancellationToken cancellation)
    {
        FingerprintSettings settings = (await catalog.ReadManifestAsync().ConfigureAwait(false)).Settings;
        IAsyncEnumerable<PreparedFile> prepared = InOrder.MapAsync(files, threads, (file, token) => Task.FromResult(Prepare(file, settings, token)), cancellation);
        var writer = new CatalogWriter(catalog, Workload.Bulk, cancellation);
        await foreach (List<PreparedFile> batch in IngestBatches.GatherAsync(prepared, cancellation).ConfigureAwait(false))
        {
            foreach (IngestResult result in await StoreAsync(writer, batch, settings).ConfigureAwait(false))
            {
                yield return result;
            }

            cancellation.ThrowIfCancellationRequested();
        }

        await writer.FinishAsync().ConfigureAwait(false);
    }

    private static PreparedFile Prepare(InputFile file, FingerprintSettings settings, CancellationToken cancellation)
    {
        try
        {
            using AudioReader reader = Inputs.Open(file, Hashed);
            return new PreparedFile(file.Path, Fingerprint(reader, Inputs.TrackPath(file), new(), settings, cancellation), Error: null);
        }
        catch (AudioException failure)
        {
            return new PreparedFile(file.Path, Track: null, failure.Message);
        }
    }

    private static FingerprintedTrack Fingerprint(AudioReader reader, string path, TrackOptions options, FingerprintSettings settings, CancellationToken cancellation)
    {
        // Taken before reading, so that a file that changes meanwhile does not look unchanged.
        TrackFile file = Describe(path, reader.IsFile);
        reader.Longest = options.Longest < AudioLimits.LongestTrack ? options.Longest : AudioLimits.LongestTrack;
        List<Peak> peaks = PeakStream.Read(reader.ToMono(settings.Cqt.SampleRate).Fill, settings, cancellation);

        // Resampling can put a peak just past the end.
        int frames = (int)Math.Ceiling(reader.Elapsed.TotalSeconds * settings.Cqt.FramesPerSecond());
        if (peaks.Count > 0)
        {
            frames = Math.Max(frames, peaks[^1].Frame + 1);
        }

        AudioTags given = AudioTags.Of(options.Title, options.Artist);
        AudioTags own = reader.ReadTags();
        string title = given.Title ?? own.Title ?? Path.GetFileNameWithoutExtension(path);
        var track = new Track(TrackIds.Format(reader.ContentHash), path, title, given.Artist ?? own.Artist, reader.Elapsed);
        FingerprintedTrack made = FingerprintedTrack.Of(track, frames, peaks);
        TrackRecord record = made.Record with
        {
            Files = [file with { Tags = TagSets.Of(own.Title, own.Artist) }],
            GivenTags = TagSets.Of(given.Title, given.Artist),
        };
        return made with { Record = record };
    }

    private static TrackFile Describe(string path, bool isFile) =>
        isFile && new FileInfo(Links.Resolve(path)) is { Exists: true } file ? new TrackFile(path, file.Length, file.LastWriteTimeUtc.Ticks) : new TrackFile(path);

    private async Task<List<IngestResult>> StoreAsync(CatalogWriter writer, List<PreparedFile> batch, FingerprintSettings settings)
    {
        FingerprintedTrack[] tracks = [.. batch.Select(file => file.Track).OfType<FingerprintedTrack>()];
        var addition = new Addition(tracks, settings) { RenewsPeaks = renewsPeaks };
        if (tracks.Length > 0)
        {
            await writer.WriteAsync(addition).ConfigureAwait(false);
        }

        var stored = new Queue<StoredTrack>(addition.Results);
        return batch.ConvertAll(file =>
        {
            StoredTrack? track = file.Track is null ? null : stored.Dequeue();
            return new IngestResult(file.Path, track?.Track, track?.IsNew ?? false, file.Error);
        });
    }
}
