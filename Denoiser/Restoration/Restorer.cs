using Afp.Denoiser.Restoration.Expansion;
using Afp.Denoiser.Restoration.Spectral;
using Afp.UserInput;

namespace Afp.Denoiser.Restoration;

/// <summary>Cleaned audio, and a way to ask which settings a learned method has chosen so far.</summary>
internal sealed record Restored(IAudioSource Audio, Func<ExpanderSettings>? Chosen = null);

/// <summary>One of the methods that filter a recording as it comes, ready to clean any number of recordings at once.</summary>
internal sealed class Restorer : IRestorer
{
    // The floor of Miranda et al.'s Wiener filter, 0.05.
    private const double UsualFloorDb = -26;

    private readonly RestorationOptions _options;
    private readonly UNetDenoiser? _denoiser;
    private readonly OnnxModel? _controller;

    public Restorer(RestorationOptions options, ILogger? logger = null)
    {
        IReadOnlyList<string> forms = Forms.Of(options.Method);
        if (!Methods.Filters.Contains(options.Method))
        {
            throw new UsageException($"unknown method '{options.Method}'; choose {string.Join(", ", Methods.All)}");
        }

        if (options.Form is { } form && !forms.Contains(form))
        {
            throw new UsageException($"{options.Method} has no form '{form}'{(forms.Count > 0 ? $"; choose {string.Join(", ", forms)}" : "")}");
        }

        _options = options with { Form = options.Form ?? (forms.Count > 0 ? forms[0] : null) };
        _denoiser = options.Method == Methods.UNet ? UNetDenoiser.Load(options.ModelPath, ShippedModel.Denoiser, options.Device, logger) : null;
        if (_denoiser is { HearsTones: true })
        {
            _denoiser.Dispose();
            throw new ModelException(_denoiser.Name, "it is a detector, which finds music and cannot clean it");
        }

        _controller = options.Method == Methods.LearnedExpander ? OnnxModel.Load(options.ModelPath, ShippedModel.Expander, LearnedControl.Kind) : null;
    }

    /// <summary>
    /// <paramref name="noise"/> is the noise alone: recorded at the same time where the method needs a reference, else
    /// at any time, or null to estimate it. Its rate and channels may differ from the input's.
    /// </summary>
    public Restored Apply(IAudioSource input, IAudioSource? noise = null)
    {
        noise = noise is null ? null : noise.Channels == input.Channels ? noise.ToRate(input.SampleRate) : noise.ToMono(input.SampleRate);
        if (_options.NeedsReference && noise is null)
        {
            throw new UsageException($"{_options.Method} needs --reference FILE: the noise alone, recorded at the same time");
        }

        StftShape shape = StftShape.For(input.SampleRate, _options.FrameSeconds);
        float floor = Level.FromDb(_options.FloorDb ?? UsualFloorDb);
        float Over(double usual) => (float)(_options.OverSubtraction ?? usual);
        IAudioSource Filter(IAudioSource source, IGainRule rule) => new SpectralFilter(source, shape, rule, _options.Strength);
        IAudioSource Expand(IExpanderControl control) => Filter(input, new Expander(shape, control, input.Channels, _options.LinkChannels));
        switch (_options.Method)
        {
            case Methods.Subtract:
                return new(Filter(input, new SpectralSubtraction(Estimate(input, noise, shape), _options.Form == Forms.Power, Over(_options.Form == Forms.Power ? 2.5 : 1.3), floor)));
            case Methods.Wiener:
                // A little under one, since in clean music the estimate is the music's own floor.
                return new(Filter(input, new WienerFilter(Estimate(input, noise, shape), _options.Form == Forms.Smoothed, Over(_options.Form == Forms.Smoothed ? 0.9 : 1), floor)));
            case Methods.Lms:
                return new(new LmsCanceller(input, noise!, _options));
            case Methods.Expander:
                return new(Expand(new ManualControl(shape, Estimate(input, noise, shape), _options.Expander.Over(ExpanderSettings.Default))));
            case Methods.LearnedExpander:
                var learned = new LearnedControl(shape, _options.LinkChannels ? 1 : input.Channels, _controller!, _options.Expander);
                return new(Expand(learned), () => learned.Chosen);
            default:
                (IAudioSource main, IAudioSource side) = Tee.Split(input);
                return new(Filter(main, new UNetGain(side, shape, _denoiser!)));
        }
    }

    public float[] Apply(float[] mono, int sampleRate, float[]? noise = null) =>
        Apply(new MemorySource(mono, sampleRate), noise is null ? null : new MemorySource(noise, sampleRate)).Audio.ReadAll();

    public void Dispose()
    {
        _denoiser?.Dispose();
        _controller?.Dispose();
    }

    private INoiseEstimate Estimate(IAudioSource input, IAudioSource? noise, StftShape shape) =>
        noise is null ? new MinimumStatistics(shape, input.Channels)
        : _options.NeedsReference ? new InstantNoise(noise, shape)
        : new AverageNoise(noise, shape) is { IsEmpty: false } average ? average
        : throw new UsageException("the stretch of noise is empty, or lies past the end of the recording");
}
