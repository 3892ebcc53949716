namespace Afp.Augment.Sounds;

/// <summary>Coloured noise that swells and fades, with some clatter, as traffic and machines make it.</summary>
internal static class GeneratedNoise
{
    private const int Seconds = 20;

    public static float[] Make(Random random, int sampleRate)
    {
        float[] noise = random.WhiteNoise(Seconds * sampleRate);
        for (int knocks = random.Next(40); knocks > 0; knocks--)
        {
            int start = random.Next(noise.Length);
            double extra = random.Between(1, 5), decay = Math.Exp(-1 / (random.Between(0.01, 0.08) * sampleRate));
            for (int i = start; i < noise.Length && extra > 0.01; i++, extra *= decay)
            {
                noise[i] *= (float)(1 + extra);
            }
        }

        FirstOrderFilter.LowPass(random.BetweenLog(150, 3000), sampleRate).Filter(noise);
        Biquad.HighPass(random.BetweenLog(30, 150), sampleRate).Filter(noise);
        for (int i = 0; i < 3; i++)
        {
            Biquad.Bell(random.BetweenLog(100, 5000), sampleRate, random.Between(0.5, 3), random.Between(-8, 8)).Filter(noise);
        }

        double depth = random.Between(0, 0.5), radiansPerSample = 2 * Math.PI * random.Next(1, 12) / noise.Length;
        for (int i = 0; i < noise.Length; i++)
        {
            noise[i] *= (float)(0.1 * (1 + (depth * Math.Sin(radiansPerSample * i))));
        }

        return noise;
    }
}
