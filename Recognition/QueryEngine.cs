using Afp.Denoiser;
using Afp.Denoiser.Restoration;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;

namespace Afp.Recognition;

/// <summary>What identifying and monitoring share: the catalogue and the models.</summary>
internal sealed class QueryEngine : IDisposable
{
    // Each holds a list of its tracks, and a server may be asked for any number.
    private const int MostFilters = 8;

    // About 100 hours, whose sketches take most of a second to draw.
    private const long NoticeableOldFrames = 22_500_000;

    private readonly ConcurrentDictionary<TagFilter, FilteredTracks> _filtered = new();
    private readonly RecognizerOptions _options;
    private readonly Lazy<Detector>? _detector;
    private readonly Restorer? _frontEnd;
    private readonly Cores _cores;
    private int _hasToldOfObstacle;
    private int _hasToldOfUpgrade;

    public QueryEngine(CatalogReader catalog, RecognizerOptions options)
    {
        if (options.FrontEnd is not null && !Methods.FrontEnds.Contains(options.FrontEnd))
        {
            throw new ArgumentException($"Unknown front end '{options.FrontEnd}'; choose {string.Join(", ", Methods.FrontEnds)}.", nameof(options));
        }

        Catalog = catalog;
        Logger = options.Logger ?? new LineLogger(options.Notice);
        _options = options;
        _cores = new Cores(options.Threads);
        _frontEnd = options.FrontEnd is null ? null : new Restorer(new(options.FrontEnd));
        _detector = options.Denoise ? new(() => Detector.Load(options.ModelPath, options.Device, Logger)) : null;

        // What the user asked for by name is checked now; the shipped model loads only when a query needs it.
        if (options.ModelPath is not null || options.Device == ComputeDevice.Cuda)
        {
            _ = _detector?.Value;
        }
    }

    public CatalogReader Catalog { get; }

    public ILogger Logger { get; }

    /// <summary>The settings of <see cref="ReadSnapshotAsync"/>.</summary>
    public async Task<FingerprintSettings> ReadSettingsAsync(CancellationToken cancellation) =>
        (await ReadSnapshotAsync(cancellation).ConfigureAwait(false)).Manifest.Settings;

    /// <summary>The catalogue as it is now. Refuses an empty one, and a user's model that does not fit.</summary>
    public Task<Snapshot> ReadSnapshotAsync(CancellationToken cancellation) => Catalog.ReadAsync(snapshot =>
    {
        Manifest manifest = snapshot.Manifest;
        if (manifest.TrackCount == 0)
        {
            throw new CatalogException(Catalog.Store.Name, "the catalogue has no tracks; add some with 'afp ingest' first") { IsEmpty = true };
        }

        if (_options.ModelPath is { } path && _detector is not null && _detector.Value.Network.Cqt != manifest.Settings.Cqt)
        {
            throw new ModelException(path, $"the model was trained for other CQT settings than those of {Catalog.Store.Name}");
        }

        SuggestUpgrade(snapshot);
        return Task.FromResult(snapshot);
    }, cancellation);

    /// <summary>The audio as it is searched: mono, at the catalogue's rate, and through the front end if there is one.</summary>
    public IAudioSource Prepare(IAudioSource source, FingerprintSettings settings)
    {
        IAudioSource mono = source.ToMono(settings.Cqt.SampleRate);
        return _frontEnd is null ? mono : _frontEnd.Apply(mono).Audio;
    }

    public Searcher SearcherFor(Snapshot snapshot) =>
        new(new Scope(Catalog, snapshot) { Cores = _cores }, () => DetectorFor(snapshot.Manifest.Settings.Cqt));

    public async Task<Searcher> SearcherForAsync(Snapshot snapshot, TagFilter? where, CancellationToken cancellation)
    {
        Searcher searcher = SearcherFor(snapshot);
        if (where is null)
        {
            return searcher;
        }

        if (_filtered.Count >= MostFilters && !_filtered.ContainsKey(where))
        {
            _filtered.Clear();
        }

        // A filter that comes with one query may be anybody's, and is not worth a warning.
        ILogger? logger = where.Equals(_options.Where) ? Logger : null;
        FilteredTracks tracks = _filtered.GetOrAdd(where, _ => new FilteredTracks(where, logger));
        return searcher with { Scope = await tracks.NarrowAsync(searcher.Scope, cancellation).ConfigureAwait(false) };
    }

    /// <summary>Call inside a read of the catalogue, which tries again if the track was removed meanwhile.</summary>
    public async Task<Track> DescribeAsync(TrackRef track, CancellationToken cancellation)
    {
        TrackRecord? record = await Catalog.FindAsync(track.Id, cancellation).ConfigureAwait(false);
        return record?.Track ?? throw CatalogException.Damage(Catalog.Store.Name, "a track's record is lost");
    }

    public void Dispose()
    {
        _frontEnd?.Dispose();
        if (_detector is { IsValueCreated: true })
        {
            _detector.Value.Dispose();
        }
    }

    private static string? ObstacleIn(UNetDenoiser network, CqtSettings cqt) => network switch
    {
        { MakesMap: false } => $"{network.Name}: the model makes no map to search by; only the losses 'rivals' and 'match' train one",
        _ when network.Cqt != cqt => "the shipped detector was trained for other CQT settings than this catalogue's",
        _ => null,
    };

    private void SuggestUpgrade(Snapshot snapshot)
    {
        long oldFrames = Catalog.OldSegmentsOf(snapshot).Sum(view => view.Info.TrackFrames);
        if (oldFrames > NoticeableOldFrames && Interlocked.Exchange(ref _hasToldOfUpgrade, 1) == 0)
        {
            Logger.LogInformation("{Catalog}: an earlier afp made it, so a first hard query is slow; 'afp upgrade' mends that", Catalog.Store.Name);
        }
    }

    private Detector? DetectorFor(CqtSettings cqt)
    {
        if (_detector is null)
        {
            return null;
        }

        string? obstacle = OnnxModel.RuntimeProblem ?? ObstacleIn(_detector.Value.Network, cqt);
        if (obstacle is not null && Interlocked.Exchange(ref _hasToldOfObstacle, 1) == 0)
        {
            Logger.LogWarning("{Obstacle}; queries take the raw path", obstacle);
        }

        return obstacle is null ? _detector.Value : null;
    }
}
