using System.Numerics.Tensors;
using Afp.Augment.Steps;

namespace Afp.Training.Denoising;

/// <summary>Makes performances: varies the music, so that a small library sounds like a large one, and degrades it.</summary>
internal sealed class Studio(DenoiserRecipe recipe, TrainingData data)
{
    private const double SecondTrackShare = 0.15;
    private const double SoloistShare = 0.1;

    // The other half keeps a network from forgetting what the user's recordings do not show.
    private const double PairShare = 0.5;

    private readonly Chain[] _presets = [.. recipe.Presets.Select(Presets.Find)];

    private int SampleRate => recipe.Fingerprint.Cqt.SampleRate;

    /// <summary>With <paramref name="forShortClips"/> the damage is milder, since a second or two holds little evidence.</summary>
    public Performance Record(int length, bool forShortClips, bool forValidation, Random random)
    {
        if (data.Pairs is { } pairs && pairs.Has(forValidation) && random.Chance(PairShare))
        {
            return pairs.Draw(length, DrawSpeed(random), forValidation, random);
        }

        float[] clean = Music(length, forValidation, random);
        Chain chain = random.Pick(Chains(forShortClips, forValidation));
        Take take = chain.Run(clean, SampleRate, data.Sounds, random);
        if (take.Tempo != 1 || take.PitchFactor != 1)
        {
            throw new UsageException("a chain for training must not change speed, tempo or pitch");
        }

        return new Performance(clean, take.Samples, TrainingChains.OnlyAdds(chain));
    }

    private static double DrawSpeed(Random random) => random.Next(80, 126) / 100.0;

    private IReadOnlyList<Chain> Chains(bool forShortClips, bool forValidation)
    {
        if (_presets.Length > 0)
        {
            return _presets;
        }

        if (recipe.Losses.TrainsOnlyMask)
        {
            return TrainingChains.ForListening;
        }

        if (!recipe.LearnsToSearch)
        {
            return TrainingChains.Mixture(withMask: recipe.Losses.Mask > 0);
        }

        return forShortClips ? DetectorChains.ForShortClips : DetectorChains.Mixture((length, random) => Music(length, forValidation, random));
    }

    private float[] Music(int length, bool forValidation, Random random)
    {
        if (recipe.Network.IsDetector && random.Chance(SoloistShare))
        {
            return Soloist.Play(length, SampleRate, data.Sounds, random);
        }

        double speed = DrawSpeed(random);
        float[] samples = SpeedChange.Resample(data.Music.Draw((int)(length * speed) + 2, forValidation, random), speed)[..length];
        if (random.Chance(SecondTrackShare))
        {
            TensorPrimitives.MultiplyAdd(data.Music.Draw(length, forValidation, random), Level.FromDb(random.Between(-10, 0)), samples, samples);
        }

        Biquad.Bell(random.BetweenLog(500, 5000), SampleRate, 0.4, random.Between(-3, 9)).Filter(samples);
        if (random.Chance(recipe.SingingShare))
        {
            float[] song = Singer.Sing(data.Sounds[SoundKind.Speech].Draw(random, SampleRate), length, SampleRate, random);
            float gain = Level.FromDb(random.Between(-10, 1)) * Level.Rms(samples) / (Level.Rms(song) + 1e-12f);
            TensorPrimitives.MultiplyAdd(song, gain, samples, samples);
        }

        return samples;
    }
}
