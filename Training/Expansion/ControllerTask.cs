using Afp.Denoiser.Restoration;
using Afp.Denoiser.Restoration.Expansion;
using Afp.Denoiser.Restoration.Spectral;
using Afp.Training.Denoising;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Afp.Training.Expansion;

/// <summary>The two stages of Steinmetz et al.</summary>
internal enum ControllerStage
{
    /// <summary>The noise spectrum, supervised.</summary>
    Noise,

    /// <summary>The settings, through the expander, with all else frozen.</summary>
    Settings,
}

internal sealed record ControllerRecipe(ControllerNetwork Network, ControllerStage Stage);

/// <summary>Trains the expander's controller on music and speech in noise.</summary>
internal sealed class ControllerTask(ControllerRecipe recipe, MusicBank music, SoundLibrary sounds) : ITrainingTask
{
    private const int SampleRate = 16000;
    private const int ExampleSamples = 5 * SampleRate;
    private const int ScoredSamples = 3 * SampleRate / 2;
    private const float Perturbation = 0.04f;

    // The distance is relative, so an excerpt that falls in a pause would swamp its batch.
    private const double LargestDistance = 3;

    // Noise further under the music than this cannot be measured, and need not be.
    private const float DeepestNoiseDb = -20;

    private static readonly StftShape Shape = StftShape.For(SampleRate);

    public IReadOnlyList<ConvLayer> Layers { get; } = recipe.Network.Layers();

    public bool IsFrozen(ConvLayer layer) => ControllerNetwork.ChoosesSettings(layer) != (recipe.Stage == ControllerStage.Settings);

    public Example Draw(Turn turn, Random random)
    {
        float[] clean = Source(turn.IsValidation, random), noise = Noise(random), noisy = new float[ExampleSamples], noiseDb = new float[Expander.Bands];
        double snrDb = random.Chance(0.8) ? random.Between(-3, 20) : random.Between(20, 60);
        TensorPrimitives.Multiply(noise, Level.Rms(clean) / Level.Rms(noise) / Level.FromDb(snrDb), noise);
        TensorPrimitives.Add(clean, noise, noisy);
        var seen = new ControllerFeatures(Shape);
        foreach (StftFrame frame in StftReader.Frames(new MemorySource(noisy, SampleRate), Shape).Where(frame => frame.IsWhole))
        {
            seen.Add(frame.Power);
        }

        (float[] features, float[] anchorDb) = seen.Compute();
        new BarkBands(Shape, Expander.Bands).Levels(new AverageNoise(new MemorySource(noise, SampleRate), Shape).Next(), noiseDb);
        float[] target = [.. noiseDb.Zip(anchorDb, (level, anchor) => Math.Clamp(level - anchor, DeepestNoiseDb, 10) / ControllerNetwork.NoiseScaleDb)];
        float[] directions = [.. Enumerable.Range(0, ExpanderSettings.Count).Select(_ => random.Chance(0.5) ? 1f : -1f)];
        return new(
            (features, [ControllerFeatures.Count, 1, ControllerFeatures.SubBands]), (target, [1, 1, Expander.Bands]), (anchorDb, [1, 1, Expander.Bands]),
            (noisy[..ScoredSamples], [ScoredSamples]), (clean[..ScoredSamples], [ScoredSamples]), (directions, [ExpanderSettings.Count]));
    }

    public IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch)
    {
        (Tensor noise, Tensor logits) = recipe.Network.Build(new TorchLayers(Layers, flatWeights), batch[0]);
        return recipe.Stage == ControllerStage.Noise
            ? [new("noise", 1, (noise - batch[1]).square().mean())]
            : [new("stft", 1, ThroughExpander(logits.flatten(1).sigmoid(), (noise * ControllerNetwork.NoiseScaleDb) + batch[2], batch[3], batch[4], batch[5]))];
    }

    // The expander's attack and release branch, so its gradient is estimated as in the paper: by moving all settings
    // a little in random directions, both ways (SPSA). The value is the loss, and the slope is that estimate.
    private static Tensor ThroughExpander(Tensor unit, Tensor noiseDb, Tensor noisy, Tensor clean, Tensor directions)
    {
        static float[][] Rows(Tensor values) => [.. values.detach().cpu().contiguous().data<float>().ToArray().Chunk((int)(values.numel() / values.shape[0]))];
        (float[][] settings, float[][] noises, float[][] inputs, float[][] targets, float[][] ways) = (Rows(unit), Rows(noiseDb), Rows(noisy), Rows(clean), Rows(directions));
        float[] values = new float[settings.Length], slopes = new float[settings.Length];
        for (int i = 0; i < settings.Length; i++)
        {
            var distance = new SpectralDistance(targets[i], SampleRate);
            double Loss(float move)
            {
                var control = new FixedControl(noises[i], ExpanderSettings.FromUnit([.. settings[i].Zip(ways[i], (value, way) => value + (move * way))]));
                var expander = new SpectralFilter(new MemorySource(inputs[i], SampleRate), Shape, new Expander(Shape, control, 1, linked: true), 1);
                return Math.Min(distance.To(expander.ReadAll(ScoredSamples)), LargestDistance);
            }

            (double up, double down) = (Loss(Perturbation), Loss(-Perturbation));
            (values[i], slopes[i]) = ((float)(up + down) / 2, (float)(up - down) / (2 * Perturbation));
        }

        return (tensor(values, device: unit.device) + (((unit - unit.detach()) * directions).sum(1) * tensor(slopes, device: unit.device))).mean();
    }

    private float[] Source(bool forValidation, Random random)
    {
        float[] samples = music.Draw(ExampleSamples, forValidation, random);
        Biquad.Bell(random.BetweenLog(500, 5000), SampleRate, 0.4, random.Between(-3, 9)).Filter(samples);
        if (random.Chance(0.4))
        {
            Sound speech = sounds[SoundKind.Speech].Draw(random, SampleRate);
            float[] voice = random.Chance(0.7) ? Singer.Sing(speech, ExampleSamples, SampleRate, random) : speech.AudibleLoop(ExampleSamples, random, out _);
            TensorPrimitives.MultiplyAdd(voice, Level.FromDb(random.Between(-8, 6)) * Level.Rms(samples) / (Level.Rms(voice) + 1e-12f), samples, samples);
        }

        return samples;
    }

    private float[] Noise(Random random)
    {
        float[] noise = random.Chance(0.25) ? random.WhiteNoise(ExampleSamples)
            : new Ambience(0).Draw(new Take(new float[ExampleSamples], SampleRate, sounds, random));
        if (random.Chance(0.3))
        {
            FirstOrderFilter.LowPass(random.BetweenLog(100, 6000), SampleRate).Filter(noise);
        }

        return noise;
    }

    private sealed record FixedControl(float[] NoiseDb, ExpanderSettings Settings) : IExpanderControl
    {
        public ExpanderSettings Next(float[][] noiseDb)
        {
            NoiseDb.CopyTo(noiseDb[0], 0);
            return Settings;
        }
    }
}
