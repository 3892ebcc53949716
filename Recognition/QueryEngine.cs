using Afp.Audio;
using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Restoration;
using Afp.Storage;

namespace Afp.Recognition;

/// <summary>What identifying and monitoring share: the catalogue, the models, and the way from findings to matches.</summary>
internal sealed class QueryEngine : IDisposable
{
    private readonly RecognizerOptions _options;
    private readonly Lazy<UNetDenoiser>? _denoiser;
    private readonly Restorer? _frontEnd;
    private int _toldOfMisfit;

    public QueryEngine(CatalogReader catalog, RecognizerOptions options)
    {
        (Catalog, _options) = (catalog, options);
        _frontEnd = options.FrontEnd is null ? null : Methods.FrontEnds.Contains(options.FrontEnd) ? new Restorer(new(options.FrontEnd))
            : throw new ArgumentException($"Unknown front end '{options.FrontEnd}'; choose {string.Join(", ", Methods.FrontEnds)}.", nameof(options));
        _denoiser = options.Denoise ? new(() => UNetDenoiser.Load(options.ModelPath, options.Device, options.Notice)) : null;

        // What the user asked for by name is checked now; the shipped model loads only when a query needs it.
        if (options.ModelPath is not null || options.Device == ComputeDevice.Cuda)
        {
            _ = _denoiser?.Value;
        }
    }

    public CatalogReader Catalog { get; }

    public static TimeSpan Time(double frames, CqtSettings cqt) => TimeSpan.FromMilliseconds(10 * (long)Math.Round(100 * frames / cqt.FramesPerSecond()));

    public static Match ToMatch(Track track, Alignment alignment, double logOdds, CqtSettings cqt) => new(
        track, Time(alignment.Offset, cqt), Math.Round(Math.Min(AcceptanceRule.Confidence(logOdds), 0.9999), 4), Math.Round(alignment.Tempo, 3), Semitones(alignment, cqt));

    /// <summary>Pitch is found only to half a bin. Where a plain change of speed would explain it, the tempo gives it far more exactly.</summary>
    public static double Semitones(Alignment alignment, CqtSettings cqt)
    {
        double step = 6.0 / cqt.BinsPerOctave, found = step * alignment.HalfBins, ofSpeed = 12 * Math.Log2(alignment.Tempo);
        return Math.Round(alignment.Tempo != 1 && Math.Abs(found - ofSpeed) < (alignment.HalfBins == 0 ? 0.8 : 1.5) * step ? ofSpeed : found, 2) + 0.0;
    }

    /// <summary>The catalogue's settings. Refuses an empty catalogue, and a user's model that does not fit.</summary>
    public Task<FingerprintSettings> ReadSettingsAsync() => Catalog.ReadAsync(snapshot =>
    {
        if (snapshot.Manifest.TrackCount == 0)
        {
            throw new CatalogException(Catalog.Store.Name, "the catalogue has no tracks; add some with 'afp ingest' first") { IsEmpty = true };
        }

        return _options.ModelPath is not null && _denoiser is not null && _denoiser.Value.Cqt != snapshot.Manifest.Settings.Cqt
            ? throw new ModelException(_options.ModelPath, $"the model was trained for other CQT settings than those of {Catalog.Store.Name}")
            : Task.FromResult(snapshot.Manifest.Settings);
    });

    public IAudioSource Prepare(IAudioSource source, FingerprintSettings settings) =>
        source.ToMono(settings.Cqt.SampleRate) is var mono && _frontEnd is null ? mono : _frontEnd!.Apply(mono).Audio;

    public Matcher MatcherFor(Snapshot snapshot) => new(Catalog.Peaks, snapshot, () => DenoiserFor(snapshot.Manifest.Settings.Cqt));

    /// <summary>Call inside <see cref="CatalogReader.ReadAsync"/>, which tries again if the track was removed meanwhile.</summary>
    public async Task<Track> DescribeAsync(TrackRef track) =>
        (await Catalog.FindAsync([track.Id]).ConfigureAwait(false))[0]?.Track ?? throw CatalogException.Damage(Catalog.Store.Name, "a track's record is lost");

    public void Dispose()
    {
        _frontEnd?.Dispose();
        if (_denoiser is { IsValueCreated: true })
        {
            _denoiser.Value.Dispose();
        }
    }

    private UNetDenoiser? DenoiserFor(CqtSettings cqt)
    {
        if (_denoiser is null || _denoiser.Value.Cqt == cqt)
        {
            return _denoiser?.Value;
        }

        if (Interlocked.Exchange(ref _toldOfMisfit, 1) == 0)
        {
            _options.Notice?.Invoke("the shipped denoiser was trained for other CQT settings than this catalogue's; queries take the raw path");
        }

        return null;
    }
}
