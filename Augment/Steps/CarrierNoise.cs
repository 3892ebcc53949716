namespace Afp.Augment.Steps;

/// <summary>The steady noise of a blank tape: broad, with a bump in the bass, and falling where the head stops hearing.</summary>
internal sealed record TapeHiss(Interval SnrDb) : Interference("hiss", SnrDb)
{
    public override float[] Draw(Take take)
    {
        float[] hiss = take.Random.WhiteNoise(take.Samples.Length);
        Biquad.Bell(take.Random.BetweenLog(50, 120), take.SampleRate, q: 0.7, gainDb: take.Random.Between(3, 12)).Filter(hiss);
        Biquad.Bell(take.Random.BetweenLog(2000, 6000), take.SampleRate, q: 0.5, gainDb: take.Random.Between(-3, 5)).Filter(hiss);
        Biquad.LowPass(take.Random.BetweenLog(8000, 16_000), take.SampleRate).Filter(hiss);
        return hiss;
    }
}

/// <summary>The noise of a worn 78 rpm record: clicks, the groove's hiss that swells once a turn, and the motor's rumble.</summary>
internal sealed record RecordCrackle(Interval SnrDb, Interval ClicksPerSecond) : Interference("crackle", SnrDb)
{
    private const double TurnsPerSecond = 78.0 / 60;

    // The spread of the clicks' log heights: most are faint, and a few are loud.
    private const float ClickSpread = 0.9f;

    public override float[] Draw(Take take)
    {
        float[] crackle = new float[take.Samples.Length];
        Add(Clicks(take), levelDb: 0, crackle);
        Add(Groove(take), levelDb: take.Random.Between(-9, -3), crackle);
        Add(Rumble(take), levelDb: take.Random.Between(-18, -9), crackle);
        return crackle;
    }

    private static void Add(float[] part, double levelDb, float[] sum) =>
        TensorPrimitives.MultiplyAdd(part, Level.FromDb(levelDb) / (Level.Rms(part) + 1e-12f), sum, sum);

    private static float[] Groove(Take take)
    {
        float[] hiss = take.Random.WhiteNoise(take.Samples.Length);
        Biquad.LowPass(take.Random.BetweenLog(4000, 9000), take.SampleRate).Filter(hiss);

        double depth = take.Random.Between(0.1, 0.4);
        double firstTurn = take.Random.NextDouble();
        for (int i = 0; i < hiss.Length; i++)
        {
            double turns = firstTurn + (TurnsPerSecond * i / take.SampleRate);
            hiss[i] *= (float)(1 + (depth * Math.Sin(Math.Tau * turns)));
        }

        return hiss;
    }

    private static float[] Rumble(Take take)
    {
        float[] rumble = take.Random.WhiteNoise(take.Samples.Length);
        Biquad.LowPass(take.Random.BetweenLog(40, 120), take.SampleRate).Filter(rumble);
        return rumble;
    }

    private float[] Clicks(Take take)
    {
        float[] clicks = new float[take.Samples.Length];
        int count = (int)(take.Draw(Name, "clicksPerSecond", ClicksPerSecond) * clicks.Length / take.SampleRate);
        foreach (float logHeight in take.Random.WhiteNoise(count))
        {
            int sign = take.Random.Chance(0.5) ? 1 : -1;
            clicks[take.Random.Next(clicks.Length)] += sign * MathF.Exp(ClickSpread * logHeight);
        }

        // The stylus rings after each one.
        Biquad.LowPass(take.Random.BetweenLog(2500, 7000), take.SampleRate, q: 1.5).Filter(clicks);
        Biquad.HighPass(take.Random.BetweenLog(150, 600), take.SampleRate).Filter(clicks);
        return clicks;
    }
}
