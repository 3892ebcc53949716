namespace Afp.Augment.Steps;

/// <summary>Mixes in another sound at an exact signal-to-noise ratio. Silence has no such ratio, and stays silent.</summary>
internal abstract record Interference(string Name, Interval SnrDb) : IDegradation
{
    public void Apply(Take take)
    {
        float[] other = Draw(take);
        float ratio = Level.FromDb(take.Draw(Name, "snrDb", SnrDb));
        if (Level.Rms(other) is > 0 and float otherRms)
        {
            TensorPrimitives.MultiplyAdd(other, Level.Rms(take.Samples) / otherRms / ratio, take.Samples, take.Samples);
        }
    }

    public abstract float[] Draw(Take take);

    protected float[] Excerpt(Take take, SoundKind kind)
    {
        Sound sound = take.Sounds[kind].Draw(take.Random, take.SampleRate);
        float[] excerpt = sound.AudibleLoop(take.Samples.Length, take.Random, out int start);
        take.Note(Name, "sound", sound.Name);
        take.Note(Name, "startSeconds", (double)start / take.SampleRate);
        return excerpt;
    }
}

internal sealed record BackgroundNoise(Interval SnrDb) : Interference("noise", SnrDb)
{
    public override float[] Draw(Take take) => Excerpt(take, SoundKind.Noise);
}

internal sealed record Talker(Interval SnrDb) : Interference("talker", SnrDb)
{
    public override float[] Draw(Take take) => Excerpt(take, SoundKind.Speech);
}

/// <summary>Several talkers at once, at different distances.</summary>
internal sealed record Babble(Interval SnrDb, Interval Talkers) : Interference("babble", SnrDb)
{
    private const double FarthestDb = -12;

    public override float[] Draw(Take take)
    {
        float[] crowd = new float[take.Samples.Length];
        for (int left = take.Note(Name, "talkers", (int)Math.Round(Talkers.Draw(take.Random))); left > 0; left--)
        {
            float[] voice = Excerpt(take, SoundKind.Speech);
            TensorPrimitives.MultiplyAdd(voice, Level.FromDb(take.Random.Between(FarthestDb, 0)) / (Level.Rms(voice) + 1e-12f), crowd, crowd);
        }

        return crowd;
    }
}
