using System.Numerics.Tensors;
using Afp.Augment.Steps;

namespace Afp.Training;

/// <summary>A place: noises at other speeds and colours, and often a crowd in a room. It stretches a small noise library far.</summary>
internal sealed record Ambience(Interval SnrDb) : Interference("ambience", SnrDb)
{
    public override float[] Draw(Take take)
    {
        Random random = take.Random;
        float[] place = new float[take.Samples.Length];
        for (int layers = random.Next(1, 4); layers > 0; layers--)
        {
            float[] layer = random.Chance(0.3) ? new Crowd(SnrDb: 0, Talkers: (3, 30)).Draw(take) : Noise(take);
            Biquad.Bell(random.BetweenLog(150, 5000), take.SampleRate, 0.5, random.Between(-9, 9)).Filter(layer);
            if (random.Chance(0.5))
            {
                FirstOrderFilter.LowPass(random.BetweenLog(200, 4000), take.SampleRate).Filter(layer);
            }

            TensorPrimitives.MultiplyAdd(layer, Level.FromDb(random.Between(-12, 0)) / (Level.Rms(layer) + 1e-12f), place, place);
        }

        return place;
    }

    private static float[] Noise(Take take)
    {
        double speed = take.Random.Next(14, 29) / 20.0;
        float[] excerpt = take.Sounds[SoundKind.Noise].Draw(take.Random, take.SampleRate).AudibleLoop((int)(take.Samples.Length * speed) + 2, take.Random, out _);
        return SpeedChange.Resample(excerpt, speed)[..take.Samples.Length];
    }
}
