namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>Draws clean music that, with noise of the recording's kind, would sound like the recording (Miranda et al., 2025).</summary>
internal sealed class DiffusionRestorer(RestorationOptions options, ILogger? logger) : GenerativeRestorer(options)
{
    private const double OverlapSeconds = 0.25;

    // One draw has twice the squared error of the mean of all that could be drawn, so several short ones beat a long one.
    private const int Draws = 4;
    private const int Steps = 14;
    private const double Churn = 5;

    // The sampler's first and last level, against that of the recording's noise.
    private const double HighestShare = 4;
    private const double LowestShare = 0.15;

    // The least noise that the small model has met.
    private const double LeastSigma = 2e-4;

    private const double UsualPull = 0.8;

    // A harder pull overshoots the recording.
    private const double MostPull = 1.2;

    private readonly CqtPrior _prior = new(OnnxModel.Load(options.ModelPath, ShippedModel.Diffusion, CqtPrior.Kind, options.Device, logger));

    private InvertibleCqt Cqt => _prior.Cqt;

    public override void Dispose() => _prior.Dispose();

    protected override BlockPlan Plan(Func<IAudioSource> open, NoiseFiles? noise, CancellationToken cancellation)
    {
        NoiseExamples? given = noise is null ? null : NoiseExamples.Read(noise, Cqt.SampleRate, cancellation);
        var levels = new NoiseLevels(open().ToRate(Cqt.SampleRate), cancellation);
        NoiseExamples examples = given ?? NoiseExamples.Quietest(open().ToMono(Cqt.SampleRate), levels.Usual);
        return new BlockPlan((double)Cqt.Samples / Cqt.SampleRate, OverlapSeconds, block => Mend(block, examples, levels.At(block.StartSeconds), cancellation));
    }

    private float[] Mend(Block block, NoiseExamples examples, float noiseRms, CancellationToken cancellation)
    {
        float[] heard = block.At(Cqt.SampleRate);
        float rms = Level.Rms(heard);
        if (rms == 0 || noiseRms == 0)
        {
            return block.Samples;
        }

        float gain = (float)CqtView.MusicRms / rms;
        TensorPrimitives.Multiply(heard, gain, heard);
        Array.Resize(ref heard, Cqt.Samples);
        float level = gain * Math.Min(noiseRms, rms);
        float[] DrawNoise()
        {
            cancellation.ThrowIfCancellationRequested();
            return examples.Draw(heard.Length, level, block.Random);
        }

        // The weaker the pull, the more is taken for noise.
        var guidance = new Guidance(_prior, heard, DrawNoise, Math.Min(MostPull, UsualPull / Options.Strength));
        HeunSampler sampler = SamplerFor(level);
        float[] mean = new float[heard.Length];
        for (int draw = 0; draw < Draws; draw++)
        {
            float[] drawn = sampler.Sample(heard, guidance.Denoise, block.Random);
            TensorPrimitives.MultiplyAdd(drawn, 1 / (Draws * gain), mean, mean);
        }

        return block.From(mean, Cqt.SampleRate);
    }

    /// <summary>It drowns the noise and little more, so that a clean recording is barely changed.</summary>
    private HeunSampler SamplerFor(double noiseLevel)
    {
        double sigma = Math.Max(LeastSigma, noiseLevel * Math.Min(1, Options.Strength));
        return new HeunSampler(new NoiseRange(HighestShare * sigma, LowestShare * sigma, Rho: 13), Steps, Churn);
    }
}
