using Afp.Denoiser;

namespace Afp.Recognition.Queries;

/// <summary>The two ways of seeing a query, each with a map and peaks of its own.</summary>
internal enum MapKind
{
    /// <summary>From its CQT alone.</summary>
    Raw,

    /// <summary>Through the denoiser.</summary>
    Learned,
}

/// <summary>One CQT of a query, and what is derived from it, each made when first needed.</summary>
internal sealed class QueryView : IDisposable
{
    // Many more than a reference has landmarks, since noise makes many of them wrong.
    private const int LearnedPeaksPerSecond = 80;

    private readonly FingerprintSettings _settings;
    private readonly Waveform _sound;
    private readonly Spectrogram _magnitude;
    private readonly Salience _salience;
    private readonly Spectrogram _evidence;
    private readonly Dictionary<TripleKind, QueryTriples> _triples = [];
    private List<QueryPeak>? _rawPeaks;
    private List<QueryPeak>? _learnedPeaks;

    public QueryView(Spectrogram magnitude, Waveform sound, FingerprintSettings settings)
    {
        _sound = sound;
        _settings = settings;
        _magnitude = magnitude;
        _salience = new Salience(magnitude);
        _evidence = Evidence.Of(_salience, out float clarity);
        Clarity = clarity;
        RawMap = new ScoreMap(_evidence);
    }

    /// <summary>High for clear sound, low for noise.</summary>
    public float Clarity { get; }

    public ScoreMap RawMap { get; }

    /// <summary>Null until <see cref="Denoise"/>, and for a model without an evidence head.</summary>
    public ScoreMap? LearnedMap { get; private set; }

    public ScoreMap BestMap => LearnedMap ?? RawMap;

    public ScoreMap Map(MapKind kind) => kind == MapKind.Learned ? BestMap : RawMap;

    public void Denoise(UNetDenoiser denoiser)
    {
        if (_learnedPeaks is not null)
        {
            return;
        }

        using Denoised denoised = denoiser.Denoise(_magnitude, _sound, _salience, _evidence);
        if (denoised.Evidence is not null)
        {
            Learn(denoised.Evidence, denoiser);
        }

        _learnedPeaks = PeaksToLookUp(denoised, denoiser.Format);
    }

    /// <summary>Takes its learned map from evidence that <paramref name="denoiser"/> has made. That serves a sweep, but gives no peaks to look up.</summary>
    public void Learn(Spectrogram evidence, UNetDenoiser denoiser) =>
        LearnedMap ??= new ScoreMap(evidence, denoiser.KeepsHeldNotes ? ScoreMap.HeldShareOf(_magnitude.Frames) : 0);

    /// <summary>Each peak with every pair of its strongest <paramref name="partners"/>.</summary>
    public QueryTriples Triples(MapKind map, int partners, double tempo)
    {
        var kind = new TripleKind(map, partners, QueryTriples.ZoneFrames(tempo));
        if (!_triples.TryGetValue(kind, out QueryTriples? triples))
        {
            triples = new QueryTriples(Peaks(map), partners, kind.ZoneFrames);
            _triples[kind] = triples;
        }

        return triples;
    }

    /// <summary>Frees most of its memory. Places can still be scored on it, but it can no longer be searched or denoised.</summary>
    public void KeepOnlyMaps()
    {
        _magnitude.Dispose();
        _salience.Dispose();
        _evidence.Dispose();
        _triples.Clear();
    }

    public void Dispose()
    {
        KeepOnlyMaps();
        RawMap.Dispose();
        LearnedMap?.Dispose();
    }

    private static List<QueryPeak> LandmarksOf(List<Peak> final) =>
        Landmarks.Distinct(CollectionsMarshal.AsSpan(final)).ConvertAll(QueryPeak.OfLandmark);

    private List<QueryPeak> PeaksToLookUp(Denoised denoised, int modelFormat)
    {
        if (denoised.PeakChance is null)
        {
            return LandmarksOf(PeakStages.Final(denoised.Magnitude, _settings));
        }

        // A format 1 model learned sparser peaks, most of which are landmarks. Later ones predict many that are in no key.
        return modelFormat == 1
            ? LearnedPeaks.Likeliest(LearnedPeaks.Extracted(denoised.PeakChance), LearnedPeaksPerSecond)
            : LearnedPeaks.Reweighed(Peaks(MapKind.Raw), denoised.PeakChance);
    }

    private List<QueryPeak> Peaks(MapKind map)
    {
        if (map == MapKind.Learned)
        {
            return _learnedPeaks ?? throw new InvalidOperationException("The view has not been denoised.");
        }

        return _rawPeaks ??= LandmarksOf(PeakStages.Final(_salience, _settings));
    }

    private sealed record TripleKind(MapKind Map, int Partners, int ZoneFrames);
}
