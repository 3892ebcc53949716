using System.Runtime.CompilerServices;
using Afp.Audio;
using Afp.Recognition;
using Afp.Recognition.Monitoring;

namespace Afp;

/// <summary>
/// Adds music to a catalogue and finds it again in recordings. One instance serves any number of threads. Audio that
/// cannot be read gives an <see cref="AudioException"/>, and a catalogue that cannot answer a <see cref="CatalogException"/>.
/// </summary>
public sealed class Recognizer : IDisposable
{
    private readonly int _threads;
    private readonly int _top;

    /// <summary>The catalogue stays the caller's to dispose. A model that cannot be used gives a <see cref="ModelException"/>.</summary>
    public Recognizer(Catalog catalog, RecognizerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Top);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Threads);
        (Engine, _threads, _top) = (new QueryEngine(catalog.Reader, options), options.Threads, options.Top);
    }

    internal QueryEngine Engine { get; }

    /// <summary>Adds one file. If its audio is there already, the track's tags are updated.</summary>
    public async Task<Track> IngestAsync(string path, CancellationToken cancellationToken = default) =>
        (await new Ingester(Engine.Catalog).IngestAsync(() => AudioReader.Open(path), path.Length == 0 ? path : Path.GetFullPath(path), null, cancellationToken).ConfigureAwait(false)).Track;

    /// <summary>Adds the audio file in a stream, which is left open. <paramref name="name"/> becomes the track's path.</summary>
    public async Task<Track> IngestAsync(Stream audio, string name, CancellationToken cancellationToken = default) =>
        (await new Ingester(Engine.Catalog).IngestAsync(() => AudioReader.Open(audio, name), name, null, cancellationToken).ConfigureAwait(false)).Track;

    /// <summary>Adds files, folders and .m3u or .txt lists, on all threads. A file that fails is reported, and the rest go on.</summary>
    public IAsyncEnumerable<IngestResult> IngestAllAsync(IEnumerable<string> paths, CancellationToken cancellationToken = default) =>
        IngestFilesAsync(AudioFiles.Expand(paths), cancellationToken);

    /// <summary>The tracks in a recording, best first; empty for no match.</summary>
    public Task<IReadOnlyList<Match>> IdentifyAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => IdentifyAsync(AudioReader.Open(path), cancellationToken), cancellationToken);

    /// <summary>The same for the audio file in a stream, which is left open.</summary>
    public Task<IReadOnlyList<Match>> IdentifyAsync(Stream audio, CancellationToken cancellationToken = default) =>
        Task.Run(() => IdentifyAsync(AudioReader.Open(audio, "stream"), cancellationToken), cancellationToken);

    /// <summary>The same for interleaved samples, with full scale at ±1.</summary>
    public Task<IReadOnlyList<Match>> IdentifyAsync(ReadOnlyMemory<float> samples, int sampleRate, int channels = 1, CancellationToken cancellationToken = default) =>
        Task.Run(() => IdentifyAsync(AudioReader.Open(samples, sampleRate, channels), cancellationToken), cancellationToken);

    /// <summary>Identifies files, folders and lists on all threads, and yields the answers in their order.</summary>
    public IAsyncEnumerable<QueryResult> IdentifyAllAsync(IEnumerable<string> paths, CancellationToken cancellationToken = default) =>
        IdentifyFilesAsync(AudioFiles.Expand(paths), cancellationToken);

    /// <summary>Every occurrence in a file of any length, each as soon as it has ended.</summary>
    public IAsyncEnumerable<Occurrence> MonitorAsync(string path, MonitorOptions? options = null, CancellationToken cancellationToken = default) =>
        new StreamMonitor(Engine, options ?? new()).RunAsync(raw => Inputs.Open(new InputFile(path), raw), cancellationToken);

    /// <summary>The same for a stream, which may be live. When cancelled, it yields the open occurrences before it throws.</summary>
    public IAsyncEnumerable<Occurrence> MonitorAsync(Stream audio, MonitorOptions? options = null, CancellationToken cancellationToken = default) =>
        new StreamMonitor(Engine, options ?? new()).RunAsync(raw => AudioReader.Open(audio, "stream", raw), cancellationToken);

    /// <summary>Every pair of tracks that share audio, from their stored peaks alone.</summary>
    public IAsyncEnumerable<Duplicate> FindDuplicatesAsync(CancellationToken cancellationToken = default) =>
        FindDuplicatesByTrackAsync(cancellationToken).SelectMany(pairs => pairs);

    /// <summary>Frees the models.</summary>
    public void Dispose() => Engine.Dispose();

    internal IAsyncEnumerable<IngestResult> IngestFilesAsync(IEnumerable<InputFile> files, CancellationToken cancellation) =>
        new Ingester(Engine.Catalog).IngestAsync(files, _threads, cancellation);

    internal async IAsyncEnumerable<QueryResult> IdentifyFilesAsync(IEnumerable<InputFile> files, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await Engine.ReadSettingsAsync().ConfigureAwait(false);
        await foreach (QueryResult result in InOrder.MapAsync(files, _threads, AnswerAsync, cancellation).ConfigureAwait(false))
        {
            yield return result;
        }
    }

    internal async IAsyncEnumerable<List<Duplicate>> FindDuplicatesByTrackAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var searches = await new DuplicateFinder(Engine).PlanAsync().ConfigureAwait(false);
        await foreach (List<Duplicate> pairs in InOrder.MapAsync(searches, _threads, (search, token) => search(token), cancellation).ConfigureAwait(false))
        {
            yield return pairs;
        }
    }

    private async Task<QueryResult> AnswerAsync(InputFile file, CancellationToken cancellation)
    {
        try
        {
            return new(file.Path, await IdentifyAsync(Inputs.Open(file), cancellation).ConfigureAwait(false), null);
        }
        catch (AudioException failure)
        {
            return new(file.Path, [], failure.Message);
        }
    }

    private async Task<IReadOnlyList<Match>> IdentifyAsync(AudioReader reader, CancellationToken cancellation)
    {
        using (reader)
        {
            return await new Identifier(Engine, _top).IdentifyAsync(reader, cancellation).ConfigureAwait(false);
        }
    }
}
