using Afp.Augment;
using Afp.Augment.Steps;
using Afp.Denoiser;
using Afp.Dsp;
using Afp.Fingerprint;
using Afp.Training.Networks;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Afp.Training.Denoising;

/// <summary>Makes pairs of clean and degraded CQTs on the fly, and scores the U-Net on them.</summary>
internal sealed class DenoiserTask(DenoiserRecipe recipe, MusicBank music, SoundLibrary sounds) : ITrainingTask
{
    // Before the crop, so that a room is already ringing and the clean peaks have their full context.
    private const int LeadFrames = 64;
    private const int TailFrames = 32;

    private readonly IReadOnlyList<Chain> _chains = recipe.Presets.Count == 0 ? TrainingChains.Mixture(recipe.Losses.Mask > 0) : [.. recipe.Presets.Select(Presets.Find)];

    public IReadOnlyList<ConvLayer> Layers { get; } = recipe.Network.Describe().Layers;

    public Example Draw(bool forValidation, Random random)
    {
        CqtSettings settings = recipe.Fingerprint.Cqt;
        Cqt cqt = Cqt.For(settings);
        int frames = recipe.CropFrames, bins = settings.Bins;
        float[] samples = Music((LeadFrames + frames + TailFrames) * settings.HopSamples, forValidation, random);
        Chain chain = random.Pick(_chains);
        Take take = chain.Run(samples, settings.SampleRate, sounds, random);
        if (take.Tempo != 1 || take.PitchFactor != 1)
        {
            throw new UsageException("a chain for training must not change speed, tempo or pitch");
        }

        using Spectrogram clean = cqt.Transform(samples), noisy = cqt.Transform(take.Samples.AsSpan(LeadFrames * settings.HopSamples, frames * settings.HopSamples));
        using var salience = new Salience(noisy);
        using Spectrogram evidence = Evidence.Of(salience, out _);
        float[] features = new float[UNetFeatures.Count * frames * bins], peaks = new float[frames * bins];
        UNetFeatures.Write(salience, evidence, settings.BinsPerOctave, features);
        foreach (Peak peak in PeakStages.Final(clean, recipe.Fingerprint).Where(peak => peak.Frame >= LeadFrames && peak.Frame < LeadFrames + frames))
        {
            peaks[((peak.Frame - LeadFrames) * bins) + peak.Bin] = peak.Weight;
        }

        float[] target = clean.Values.Slice(LeadFrames * bins, frames * bins).ToArray(), inPhase = new float[frames * bins];
        if (recipe.Losses.Mask > 0 && TrainingChains.OnlyAdds(chain))
        {
            // The three magnitudes are the sides of a triangle, which gives the angle between music and mixture.
            TensorPrimitives.Subtract(take.Samples, samples, samples);
            using Spectrogram noise = cqt.Transform(samples);
            for (int i = 0; i < inPhase.Length; i++)
            {
                float added = noise.Values[(LeadFrames * bins) + i], most = noisy.Values[i] * target[i];
                inPhase[i] = Math.Clamp(((noisy.Values[i] * noisy.Values[i]) + (target[i] * target[i]) - (added * added)) / 2, -most, most);
            }
        }

        long[] map = [1, frames, bins];
        return new((noisy.Values.ToArray(), map), (features, [UNetFeatures.Count, frames, bins]), (target, map), (peaks, map), (inPhase, map));
    }

    public IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch)
    {
        UNetForward heads = UNetForward.Of(recipe.Network, flatWeights, batch[0], batch[1]);
        (Tensor clean, Tensor peaks, LossWeights losses, FingerprintSettings settings) = (batch[2], batch[3], recipe.Losses, recipe.Fingerprint);
        (string Name, double Weight, Func<Tensor> Compute)[] all =
        [
            ("l1", losses.L1, () => DenoiserLosses.L1(heads.Magnitude, clean)),
            ("tversky", losses.Tversky, () => DenoiserLosses.SalienceTversky(heads.Magnitude, clean, losses.Alpha, losses.Gamma)),
            ("peaks", losses.Peaks, () => DenoiserLosses.Peaks(heads.PeakLogits, peaks)),
            ("peak-tversky", losses.PeakTversky,
                () => DenoiserLosses.PeakTversky(heads.PeakLogits, peaks, settings.PeakRadiusFrames, settings.PeakRadiusBins, losses.Alpha, losses.Gamma)),
            ("match", losses.Match, () => DenoiserLosses.Match(heads.Evidence, peaks)),
            ("mask", losses.Mask, () => DenoiserLosses.Mask(heads.MaskLogits, batch[0], clean, batch[4])),
        ];
        return all.Where(loss => loss.Weight > 0).Select(loss => new NamedLoss(loss.Name, loss.Weight, loss.Compute()));
    }

    // Other speeds, a brighter or duller mix, a second track and a singer make a small library sound like a large one.
    private float[] Music(int length, bool forValidation, Random random)
    {
        int sampleRate = recipe.Fingerprint.Cqt.SampleRate;
        double speed = random.Next(80, 126) / 100.0;
        float[] samples = SpeedChange.Resample(music.Draw((int)(length * speed) + 2, forValidation, random), speed)[..length];
        if (random.Chance(0.15))
        {
            TensorPrimitives.MultiplyAdd(music.Draw(length, forValidation, random), Level.FromDb(random.Between(-10, 0)), samples, samples);
        }

        Biquad.Bell(random.BetweenLog(500, 5000), sampleRate, 0.4, random.Between(-3, 9)).Filter(samples);
        if (random.Chance(recipe.SingingShare))
        {
            float[] song = Singer.Sing(sounds[SoundKind.Speech].Draw(random, sampleRate), length, sampleRate, random);
            TensorPrimitives.MultiplyAdd(song, Level.FromDb(random.Between(-10, 1)) * Level.Rms(samples) / (Level.Rms(song) + 1e-12f), samples, samples);
        }

        return samples;
    }
}
