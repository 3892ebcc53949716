using Afp.Denoiser.Restoration;

namespace Afp.Evaluation.FrontEnds;

/// <summary>No denoiser, or one of those whose output is audio.</summary>
internal sealed class AudioFrontEnd(string? method) : IFrontEnd
{
    public const string None = "none";

    private readonly Restorer? _restorer = method is null ? null : new(new(method));

    public string Name => method ?? None;

    public RecognizerOptions Options => new() { Denoise = false, FrontEnd = method };

    public Analysis Analyse(float[] samples, FingerprintSettings settings) => Analysis.Of(_restorer?.Apply(samples, settings.Cqt.SampleRate) ?? samples, settings);

    public void Dispose() => _restorer?.Dispose();
}
