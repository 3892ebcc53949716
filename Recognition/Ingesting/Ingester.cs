using Afp.Storage.Writing;

namespace Afp.Recognition.Ingesting;

/// <summary>Fingerprints references and stores them.</summary>
internal sealed class Ingester(CatalogReader catalog, RecognizerOptions recognizer)
{
    /// <summary>Below this, a track is often missed inside other sound.</summary>
    private const double ShortestFindableSeconds = 2;
    private const int FewestFindablePeaks = 60;

    public async Task<IngestResult> IngestStreamAsync(Stream audio, string name, TrackOptions options, CancellationToken cancellation)
    {
        InputFile input = options.ApplyTo(new InputFile(name));
        FingerprintSettings settings = (await catalog.ReadManifestAsync(cancellation).ConfigureAwait(false)).Settings;
        var references = new ReferenceReader(catalog, settings, options.Longest, cancellation);
        FingerprintedTrack track = await Task.Run(async () =>
        {
            using AudioReader reader = AudioReader.Open(audio, name, references.Hashed(input.Part));
            return await references.FingerprintAsync(reader, TrackFile.OfStream(name)).ConfigureAwait(false);
        }, cancellation).ConfigureAwait(false);

        TrackRecord? stored = await catalog.FindAsync(track.Id, cancellation).ConfigureAwait(false);
        return await StoreOneAsync(new ExaminedFile(name, []) { Decoded = track }.Tagged(input.Tags, stored), settings, cancellation).ConfigureAwait(false);
    }

    public async Task<IngestResult> IngestFileAsync(string path, TrackOptions options, CancellationToken cancellation)
    {
        InputFile input = options.ApplyTo(new InputFile(path));

        // An empty path has no full form, and fails as a missing file.
        string fullPath = path.Length == 0 ? path : Path.GetFullPath(path);
        (FingerprintSettings settings, FileExaminer examiner) = await BeginAsync(options.Longest, cancellation).ConfigureAwait(false);
        Task<ExaminedFile> ExamineAsync() => examiner.ExamineAsync(input, fullPath, how => AudioReader.Open(path, how));

        ExaminedFile file = await Task.Run(ExamineAsync, cancellation).ConfigureAwait(false);
        return await StoreOneAsync(file, settings, cancellation).ConfigureAwait(false);
    }

    /// <summary>A result is yielded only once its track is committed. On cancellation, finished tracks are still stored.</summary>
    public async IAsyncEnumerable<IngestResult> IngestAllAsync(
        IEnumerable<InputFile> files, TrackOptions options, [EnumeratorCancellation] CancellationToken cancellation)
    {
        (FingerprintSettings settings, FileExaminer examiner) = await BeginAsync(options.Longest, cancellation).ConfigureAwait(false);
        Task<ExaminedFile> ExamineAsync(InputFile file, CancellationToken _) =>
            examiner.ExamineAsync(options.ApplyTo(file), file.TrackPath(), file.Open);

        var writer = new CatalogWriter(catalog, Workload.Bulk, cancellation);
        var clashes = new TagClashes();
        IAsyncEnumerable<ExaminedFile> examined = InOrder.MapAsync(files, recognizer.Threads, ExamineAsync, cancellation);
        await foreach (List<ExaminedFile> batch in IngestBatches.GatherAsync(examined, recognizer.Clock, cancellation).ConfigureAwait(false))
        {
            foreach (IngestResult result in await StoreAsync(writer, batch.ConvertAll(clashes.Check), settings).ConfigureAwait(false))
            {
                yield return result;
            }

            cancellation.ThrowIfCancellationRequested();
        }

        await writer.FinishAsync().ConfigureAwait(false);
    }

    private static string? WarningFor(ExaminedFile file, Track track)
    {
        if (track.Duration.TotalSeconds < ShortestFindableSeconds)
        {
            return $"{file.Path}: at {track.Duration.TotalSeconds:0.0#} s it is too short to be found reliably; that takes {ShortestFindableSeconds} s";
        }

        // A peak is stored in two bytes, so only a small track is worth unpacking.
        bool isSmall = file.Decoded?.Chunks.Max(chunk => chunk.Length) < 16 * FewestFindablePeaks;
        bool isSparse = isSmall && file.Decoded!.Peaks().Count < FewestFindablePeaks;
        return isSparse ? $"{file.Path}: it has too few peaks to be found reliably; it may be nearly silent" : null;
    }

    private async Task<(FingerprintSettings, FileExaminer)> BeginAsync(TimeSpan longest, CancellationToken cancellation)
    {
        FingerprintSettings settings = (await catalog.ReadManifestAsync(cancellation).ConfigureAwait(false)).Settings;
        await catalog.Paths.RefreshAsync(cancellation).ConfigureAwait(false);
        var references = new ReferenceReader(catalog, settings, longest, cancellation);
        return (settings, new FileExaminer(catalog, references, decodesAll: recognizer.Rescan, cancellation));
    }

    private async Task<IngestResult> StoreOneAsync(ExaminedFile file, FingerprintSettings settings, CancellationToken cancellation)
    {
        var writer = new CatalogWriter(catalog, Workload.Edit, cancellation);
        List<IngestResult> results = await StoreAsync(writer, [file], settings).ConfigureAwait(false);
        await writer.FinishAsync().ConfigureAwait(false);
        return file.Failure is null ? results[0] : throw file.Failure;
    }

    private async Task<List<IngestResult>> StoreAsync(CatalogWriter writer, List<ExaminedFile> batch, FingerprintSettings settings)
    {
        FingerprintedTrack[] tracks = [.. batch.Select(file => file.Decoded).OfType<FingerprintedTrack>()];
        var addition = new Addition(tracks, settings) { RenewsPeaks = recognizer.Rescan, Edits = [.. batch.SelectMany(file => file.Edits)] };

        // Also for tracks that are there already: the run that stored them may have failed before Redis confirmed it.
        if (addition.Edits.Count > 0 || batch.Exists(file => file.Failure is null))
        {
            await writer.WriteAsync(addition).ConfigureAwait(false);
        }

        var stored = new Queue<StoredTrack>(addition.Results);
        return batch.ConvertAll(file =>
        {
            if (file.Failure is not null)
            {
                return new IngestResult(file.Path, Track: null, IsNew: false, file.Failure.Message);
            }

            (Track track, bool isNew) = file.Known is { } known
                ? new StoredTrack(addition.Outcome(known.Ref.Id) ?? known.Track, IsNew: false)
                : stored.Dequeue();
            return new IngestResult(file.Path, track, isNew, Error: null) { Warning = file.Warning ?? WarningFor(file, track) };
        });
    }
}
