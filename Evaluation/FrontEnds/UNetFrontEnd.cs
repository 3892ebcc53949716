using Afp.Denoiser;
using Afp.Fingerprint;

namespace Afp.Evaluation.FrontEnds;

/// <summary>A U-Net. Its peaks are picked as for identifying: from its peak head or, if it has none, from its denoised CQT.</summary>
internal sealed class UNetFrontEnd(string name, string? path, ComputeDevice device, Action<string>? notice) : IFrontEnd
{
    private readonly UNetDenoiser _denoiser = UNetDenoiser.Load(path, device, notice);

    public string Name => name;

    public RecognizerOptions Options => new() { ModelPath = path, Device = device };

    public Analysis Analyse(float[] samples, FingerprintSettings settings)
    {
        if (_denoiser.Cqt != settings.Cqt)
        {
            throw new ModelException(_denoiser.Name, "the model was trained for other CQT settings");
        }

        using Spectrogram magnitude = Cqt.For(settings.Cqt).Transform(samples);
        Denoised denoised = _denoiser.Denoise(magnitude);
        Analysis analysis = Analysis.Of(denoised.Magnitude, settings);
        if (denoised.PeakChance is null)
        {
            return analysis;
        }

        // As many a second as the clean audio has, so that precision and recall compare with other front ends'.
        List<Maximum> extracted = LearnedPeaks.Extracted(denoised.PeakChance, _denoiser.PeakFloor);
        List<QueryPeak> final = LearnedPeaks.Likeliest(extracted, settings.PeaksPerSecond);
        return analysis with { Extracted = Cell.Of(extracted), Final = Cell.Of(final) };
    }

    public void Dispose() => _denoiser.Dispose();
}
