using System.Runtime.InteropServices;
using Afp.Denoiser;
using Afp.Fingerprint;

namespace Afp.Recognition.Matching;

/// <summary>Which of a query's triples a stage uses.</summary>
internal enum Lens
{
    /// <summary>The few that a reference of the same sound would index: enough for clear sound.</summary>
    Brief,

    /// <summary>The same landmarks, each with more partners.</summary>
    Plain,

    /// <summary>The denoiser's peaks.</summary>
    Learned,
}

/// <summary>One CQT of a query, and what is derived from it, each made when first needed.</summary>
internal sealed class QueryView : IDisposable
{
    private const int BriefPartners = 5;
    private const int Partners = 8;
    private const int LearnedPeaksPerSecond = 80;
    private const int LearnedRadiusFrames = 5;

    // The time of a held note's peak is uncertain, so its chance is gathered from the frames around.
    private const int GatherFrames = 2;
    private const float SureWeight = 2.5f;

    private readonly FingerprintSettings _settings;
    private readonly Salience _salience;
    private readonly Spectrogram _evidence;
    private readonly QueryTriples?[] _triples = new QueryTriples?[3];
    private List<Peak>? _plainPeaks;
    private List<Peak>? _learnedPeaks;

    public QueryView(Spectrogram magnitude, FingerprintSettings settings)
    {
        (Magnitude, _settings, _salience) = (magnitude, settings, new Salience(magnitude));
        _evidence = Evidence.Of(_salience, out float clarity);
        (Clarity, RawMap) = (clarity, new ScoreMap(_evidence));
    }

    public Spectrogram Magnitude { get; }

    /// <summary>High for clear sound, low for noise.</summary>
    public float Clarity { get; }

    public ScoreMap RawMap { get; }

    /// <summary>Null until <see cref="Denoise"/>, and for a model without an evidence head.</summary>
    public ScoreMap? LearnedMap { get; private set; }

    public ScoreMap BestMap => LearnedMap ?? RawMap;

    public void Denoise(UNetDenoiser denoiser)
    {
        if (_learnedPeaks is not null)
        {
            return;
        }

        using Denoised denoised = denoiser.Denoise(Magnitude, _salience, _evidence);
        LearnedMap = denoised.Evidence is null ? null : new ScoreMap(denoised.Evidence);
        _learnedPeaks = denoised.PeakChance is { } chance ? LikeliestPeaks(chance) : WithChances(PeakStages.Final(denoised.Magnitude, _settings));
    }

    public QueryTriples Triples(Lens lens) => _triples[(int)lens] ??= new(
        lens == Lens.Learned ? _learnedPeaks! : _plainPeaks ??= WithChances(PeakStages.Final(PeakStages.Extracted(_salience, _settings), _salience, _settings)),
        lens == Lens.Brief ? BriefPartners : Partners);

    public void Dispose()
    {
        Magnitude.Dispose();
        _salience.Dispose();
        _evidence.Dispose();
        RawMap.Dispose();
        LearnedMap?.Dispose();
    }

    private static List<Peak> LikeliestPeaks(Spectrogram chance)
    {
        using Spectrogram gathered = chance.Blank();
        Neighbourhood.MeanOverFrames(chance, GatherFrames, gathered);
        return PeakPicker.Strongest(PeakPicker.Maxima(gathered, LearnedRadiusFrames, 1, 1e-3f), LearnedPeaksPerSecond)
            .ConvertAll(peak => peak with { Strength = MathF.Log(peak.Strength) });
    }

    private static List<Peak> WithChances(List<Peak> final) =>
        Landmarks.Distinct(CollectionsMarshal.AsSpan(final)).ConvertAll(peak => peak with { Strength = 2 * MathF.Log(Math.Min(peak.Strength / SureWeight, 1)) });
}
