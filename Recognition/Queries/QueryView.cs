using Afp.Denoiser;

namespace Afp.Recognition.Queries;

/// <summary>The two ways of seeing a query, each with a map of its own.</summary>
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
    private readonly FingerprintSettings _settings;
    private readonly Waveform _sound;
    private readonly Spectrogram _magnitude;
    private readonly Salience _salience;
    private readonly Spectrogram _evidence;
    private readonly Dictionary<(int Partners, int ZoneFrames), QueryTriples> _triples = [];
    private ScoreMap? _ownMap;
    private ScoreMap? _borrowedMap;
    private List<QueryPeak>? _landmarks;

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

    /// <summary>Null until <see cref="Denoise"/>.</summary>
    public ScoreMap? LearnedMap => _ownMap ?? _borrowedMap;

    /// <summary>Whether its learned map is only made from the other grid's.</summary>
    public bool HasBorrowedMap => _ownMap is null && _borrowedMap is not null;

    public ScoreMap BestMap => LearnedMap ?? RawMap;

    public ScoreMap Map(MapKind kind) => kind == MapKind.Learned ? BestMap : RawMap;

    public void Denoise(UNetDenoiser denoiser)
    {
        if (_ownMap is not null)
        {
            return;
        }

        using Denoised denoised = denoiser.Denoise(_magnitude, _sound, _salience, _evidence);
        if (denoised.Evidence is not null)
        {
            Learn(denoised.Evidence, denoiser);
        }
    }

    /// <summary>Takes its learned map from evidence that <paramref name="denoiser"/> has made.</summary>
    public void Learn(Spectrogram evidence, UNetDenoiser denoiser) =>
        _ownMap ??= new ScoreMap(evidence, denoiser.KeepsHeldNotes ? ScoreMap.HeldShareOf(_magnitude.Frames) : 0);

    /// <summary>Stands in for a learned map with that of the grid half a bin lower, which saves running the detector again.</summary>
    public void BorrowMap(QueryView lower)
    {
        if (LearnedMap is null && lower.LearnedMap is { } map)
        {
            _borrowedMap = map.BetweenBins();
        }
    }

    /// <summary>Each landmark with every pair of its strongest <paramref name="partners"/>.</summary>
    public QueryTriples Triples(int partners, double tempo)
    {
        int zoneFrames = QueryTriples.ZoneFrames(tempo);
        if (!_triples.TryGetValue((partners, zoneFrames), out QueryTriples? triples))
        {
            triples = new QueryTriples(_landmarks ??= PickLandmarks(), partners, zoneFrames);
            _triples[(partners, zoneFrames)] = triples;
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
        _ownMap?.Dispose();
        _borrowedMap?.Dispose();
    }

    private List<QueryPeak> PickLandmarks()
    {
        List<Peak> final = PeakStages.Final(_salience, _settings);
        return Landmarks.Distinct(CollectionsMarshal.AsSpan(final)).ConvertAll(QueryPeak.OfLandmark);
    }
}
