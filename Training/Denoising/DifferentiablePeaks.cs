using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary>
/// <see cref="PeakStages"/> in operations that pass gradients. Each cell of a CQT gets a share from 0 to 1 in being a peak,
/// on tensors of batch × 1 × frames × bins.
/// </summary>
internal sealed class DifferentiablePeaks
{
    // How far apart two saliences, or two merits, must be for the choice between them to be nearly certain.
    private const double RivalSoftness = 0.08;
    private const double ThresholdSoftness = 0.1;
    private const double MeritSoftness = 0.15;

    // Keeps the exponentials finite. Few cells stand out by more.
    private const double HighestContrast = 5.5;

    private const int SecondFrames = (2 * PeakPicker.RivalFrames) + 1;

    private readonly FingerprintSettings _settings;
    private readonly Tensor _level;
    private readonly Tensor _contrast;

    public DifferentiablePeaks(Tensor magnitude, FingerprintSettings settings)
    {
        _settings = settings;
        _level = DifferentiableSalience.Level(magnitude);
        _contrast = DifferentiableSalience.ContrastOfLevel(_level).clamp(0, HighestContrast);
    }

    public Tensor Extracted => field ??= Extract();

    /// <summary>Peaks compete within each second in turn, and not with a sliding one.</summary>
    public Tensor Final()
    {
        Tensor octaves = arange(_level.shape[3], dtype: _level.dtype, device: _level.device) / _settings.Cqt.BinsPerOctave;
        Tensor height = _contrast.clamp_min(Salience.SparseThreshold / 2).log();
        Tensor merit = (height * PeakStages.SaliencePower) + (_level * PeakStages.MagnitudePower) + (octaves * PeakStages.NatsPerOctave);

        long seconds = Math.Max(1, merit.shape[2] / SecondFrames);
        Tensor[] maxima = IsMaximum().chunk(seconds, 2);
        Tensor[] extracted = Extracted.chunk(seconds, 2);
        return cat([.. merit.chunk(seconds, 2).Select((merits, second) => Strongest(merits, maxima[second], extracted[second]))], 2);
    }

    /// <summary>The sparse salience at each extracted peak, as a share of its example's highest, and zero elsewhere. The choice is hard.</summary>
    public Tensor Heights()
    {
        Tensor heights = (_contrast - Salience.SparseThreshold).relu() * IsMaximum();
        return heights / heights.amax([2, 3], keepdim: true).clamp_min(1);
    }

    private Tensor Extract()
    {
        Tensor exponent = _contrast / RivalSoftness;
        Tensor shareOfLead = (exponent - Neighbours.Sum(exponent.exp(), _settings.PeakRadiusFrames, _settings.PeakRadiusBins).log()).exp();
        return shareOfLead * ((_contrast - Salience.SparseThreshold) / ThresholdSoftness).sigmoid();
    }

    private Tensor IsMaximum() => _contrast >= Neighbours.Highest(_contrast.detach(), _settings.PeakRadiusFrames, _settings.PeakRadiusBins);

    private Tensor Strongest(Tensor merit, Tensor isMaximum, Tensor extracted)
    {
        int places = (int)Math.Max(1, _settings.PeaksPerSecond * merit.shape[2] / SecondFrames);
        Tensor contenders = where(isMaximum, merit.detach(), merit.detach().min());
        Tensor lastPlace = contenders.flatten(1).topk(places).values.select(1, places - 1).view(-1, 1, 1, 1);
        Tensor shares = extracted * ((merit - lastPlace) / MeritSoftness).sigmoid();

        // The places are fixed in number, so what one peak gains the others lose.
        return shares * places / (shares.sum([2, 3], keepdim: true) + 1);
    }
}
