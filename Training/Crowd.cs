using System.Numerics.Tensors;
using Afp.Augment.Steps;

namespace Afp.Training;

/// <summary>Talkers at different distances, in a room of their own.</summary>
internal sealed record Crowd(Interval SnrDb, Interval Talkers) : Interference("crowd", SnrDb)
{
    public override float[] Draw(Take take)
    {
        var crowd = new Take(new float[take.Samples.Length], take.SampleRate, take.Sounds, take.Random);
        for (int talkers = (int)take.Random.BetweenLog(Talkers.Low, Talkers.High); talkers > 0; talkers--)
        {
            Sound voice = take.Sounds[SoundKind.Speech].Draw(take.Random, take.SampleRate);
            float gain = Level.FromDb(take.Random.Between(-12, 0)) / voice.Rms;
            TensorPrimitives.MultiplyAdd(voice.AudibleLoop(crowd.Samples.Length, take.Random, out _), gain, crowd.Samples, crowd.Samples);
        }

        new Response(SoundKind.Room).Apply(crowd);
        return crowd.Samples;
    }
}
