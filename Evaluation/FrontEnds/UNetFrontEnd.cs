using Afp.Denoiser;
using Microsoft.Extensions.Logging;

namespace Afp.Evaluation.FrontEnds;

/// <summary>A U-Net. Its peaks are picked from its peak head or, if it has none, from its denoised CQT.</summary>
/// <param name="name">What its rows are called. Without a <paramref name="path"/>, <see cref="Detector"/> is the detector, and any other name the paper's model.</param>
/// <param name="path">A user's model.</param>
/// <param name="device">Where it runs.</param>
/// <param name="logger">Hears of a device that cannot be used.</param>
internal sealed class UNetFrontEnd(string name, string? path, ComputeDevice device, ILogger? logger) : IFrontEnd
{
    public const string Detector = ShippedModel.Detector;

    private readonly Lazy<UNetDenoiser> _denoiser = Load(path, name == Detector ? ShippedModel.Detector : ShippedModel.Paper, device, logger);

    public string Name => name;

    /// <summary>Of the shipped models, identifying always takes the detector.</summary>
    public RecognizerOptions Options => new() { ModelPath = path, Device = device };

    public Analysis Analyse(float[] samples, FingerprintSettings settings)
    {
        UNetDenoiser denoiser = _denoiser.Value;
        if (denoiser.Cqt != settings.Cqt)
        {
            throw new ModelException(denoiser.Name, "the model was trained for other CQT settings");
        }

        using Spectrogram magnitude = Cqt.For(settings.Cqt).Transform(samples);
        Denoised denoised = denoiser.Denoise(magnitude, new Waveform(samples));
        Analysis analysis = Analysis.Of(denoised.Magnitude, settings);
        if (denoised.PeakChance is null)
        {
            return analysis;
        }

        // As many a second as the clean audio has, so that precision and recall compare with other front ends'.
        List<Maximum> extracted = LearnedPeaks.Extracted(denoised.PeakChance, denoiser.PeakFloor);
        List<Maximum> final = PeakPicker.Strongest(extracted, settings.PeaksPerSecond);
        return analysis with { Extracted = Cell.Of(extracted), Final = Cell.Of(final) };
    }

    public void Dispose()
    {
        if (_denoiser.IsValueCreated)
        {
            _denoiser.Value.Dispose();
        }
    }

    // A user's model is checked at once; a shipped one loads only when it is needed.
    private static Lazy<UNetDenoiser> Load(string? path, string shipped, ComputeDevice device, ILogger? logger)
    {
        UNetDenoiser Open() => UNetDenoiser.Load(path, shipped, device, logger);

        return path is null ? new Lazy<UNetDenoiser>(Open) : new Lazy<UNetDenoiser>(Open());
    }
}
