using Afp.Denoiser.Restoration.Generative;
using Afp.Denoiser.Restoration.Generative.Diffusion;
using Afp.UserInput;

namespace Afp.Denoiser.Restoration;

/// <summary>Cleans one file into another.</summary>
/// <param name="Input">The recording; <c>-</c> for standard input.</param>
/// <param name="Output">The file to write.</param>
/// <param name="NoisePath">A recording of the noise alone; for diffusion, also a folder of them.</param>
/// <param name="NoiseStretch">Seconds of the input, or of that recording, that hold only noise.</param>
internal sealed record FileRestoration(string Input, string Output, string? NoisePath, (double From, double To)? NoiseStretch)
{
    /// <summary>Hears what share is done, from the methods that are slow.</summary>
    public Action<double>? Progress { get; init; }

    private NoiseFiles? Noise => NoisePath is null && NoiseStretch is null ? null : new(NoisePath ?? Input, NoiseStretch);

    public void Run(RestorationOptions options, ILogger logger, CancellationToken cancellation)
    {
        OutputFile.Check(Output, [Input, options.ModelPath, options.VocoderPath, .. Noise?.Paths(cancellation) ?? []]);
        AudioWriter.CheckExtension(Output);
        if (Input == AudioFiles.StandardInput && NoiseStretch is not null && NoisePath is null)
        {
            throw new UsageException("a stretch of noise needs the input as a file, since it is read twice");
        }

        float gain = options.IsGenerative ? Generate(options, logger, cancellation) : Filter(options, logger, cancellation);
        if (gain < 1)
        {
            logger.LogWarning("the output was turned down by {Decibels:0.0} dB so that it does not clip", -Level.ToDb(gain));
        }
    }

    private float Filter(RestorationOptions options, ILogger logger, CancellationToken cancellation)
    {
        using var restorer = new Restorer(options, logger);
        using AudioReader input = new InputFile(Input).Open(new() { Cancellation = cancellation });
        using AudioReader? noise = Noise is null ? null : AudioReader.Open(Noise.Path, new() { Cancellation = cancellation });
        Restored restored = restorer.Apply(input, NoiseStretch is var (from, to) ? new Excerpt(noise!, from, to) : noise);
        float gain = AudioWriter.Write(Output, restored.Audio, cancellation);
        if (restored.Chosen is { } chosen)
        {
            logger.LogInformation("settings chosen, on average: {Settings}", chosen());
        }

        if (options.NeedsReference && noise!.Elapsed.TotalSeconds < input.Elapsed.TotalSeconds - 0.05)
        {
            logger.LogWarning("{Path}: the reference ends at {Seconds:0.0} s; the rest is left as it was", NoisePath, noise.Elapsed.TotalSeconds);
        }

        return gain;
    }

    private float Generate(RestorationOptions options, ILogger logger, CancellationToken cancellation)
    {
        using GenerativeRestorer restorer = GenerativeRestorer.Load(options, logger);
        using AudioReader input = new InputFile(Input).Open(new() { Cancellation = cancellation });
        using FileStream scratch = TemporaryFile.Open();
        var held = new HeldAudio(input, scratch, cancellation);
        IAudioSource mended = restorer.Apply(held.Open, Noise, cancellation);
        return AudioWriter.Write(Output, new Watched(mended, held.Samples, Progress), cancellation);
    }

    private sealed class Watched(IAudioSource source, long totalSamples, Action<double>? progress) : IAudioSource
    {
        private long _samplesRead;

        public int SampleRate => source.SampleRate;

        public int Channels => source.Channels;

        public int Read(Span<float> samples)
        {
            int count = source.Read(samples);
            _samplesRead += count;
            progress?.Invoke((double)_samplesRead / Math.Max(1, totalSamples));
            return count;
        }
    }
}
