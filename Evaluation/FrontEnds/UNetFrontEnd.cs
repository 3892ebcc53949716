using Afp.Denoiser;
using Afp.Fingerprint;

namespace Afp.Evaluation.FrontEnds;

/// <summary>A U-Net. Its peaks are those of its peak head or, if it has none, those of its denoised CQT.</summary>
internal sealed class UNetFrontEnd(string name, string? path, ComputeDevice device, Action<string>? notice) : IFrontEnd
{
    // About the share of cells that are peaks: a maximum below it is no sign of one.
    private const float LeastChance = 0.005f;

    private readonly UNetDenoiser _denoiser = UNetDenoiser.Load(path, device, notice);

    public string Name => name;

    public RecognizerOptions Options => new() { ModelPath = path, Device = device };

    public Analysis Analyse(float[] samples, FingerprintSettings settings)
    {
        using Spectrogram magnitude = _denoiser.Cqt == settings.Cqt ? Cqt.For(settings.Cqt).Transform(samples)
            : throw new ModelException(_denoiser.Name, "the model was trained for other CQT settings");
        Denoised denoised = _denoiser.Denoise(magnitude);
        Analysis analysis = Analysis.Of(denoised.Magnitude, settings);
        if (denoised.PeakChance is null)
        {
            return analysis;
        }

        List<Peak> extracted = PeakPicker.Maxima(denoised.PeakChance, settings.PeakRadiusFrames, settings.PeakRadiusBins, Math.Max(LeastChance, _denoiser.PeakFloor));
        return analysis with { Extracted = extracted, Final = PeakPicker.Strongest(extracted, settings.PeaksPerSecond) };
    }

    public void Dispose() => _denoiser.Dispose();
}
