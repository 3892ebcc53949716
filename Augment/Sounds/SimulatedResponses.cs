namespace Afp.Augment.Sounds;

/// <summary>Impulse responses for users who have no measured ones.</summary>
internal static class SimulatedResponses
{
    /// <summary>The direct sound, then a diffuse tail whose highs die first.</summary>
    public static float[] Room(Random random, int sampleRate)
    {
        double decaySeconds = random.BetweenLog(0.2, 1.5), directToTailDb = random.Between(-10, 6);
        int length = (int)(decaySeconds * sampleRate), gap = (int)(random.Between(0.003, 0.02) * sampleRate);
        float[] lows = random.WhiteNoise(length), highs = random.WhiteNoise(length), response = new float[length];
        FirstOrderFilter.LowPass(1500, sampleRate).Filter(lows);
        FirstOrderFilter.HighPass(1500, sampleRate).Filter(highs);
        for (int i = gap; i < length; i++)
        {
            response[i] = (lows[i] * Level.FromDb(-60.0 * i / length)) + (0.7f * highs[i] * Level.FromDb(-100.0 * i / length));
        }

        float scale = Level.FromDb(-directToTailDb) / (float)Math.Sqrt(Level.Energy(response));
        response = [.. response.Select(sample => sample * scale)];
        response[0] = 1;
        return response;
    }

    public static float[] Loudspeaker(Random random, int sampleRate) => Device(random, sampleRate, random.BetweenLog(60, 400), 9);

    public static float[] Microphone(Random random, int sampleRate) => Device(random, sampleRate, random.BetweenLog(50, 250), 6);

    private static float[] Device(Random random, int sampleRate, double lowestHz, double rippleDb)
    {
        float[] response = new float[sampleRate / 16];
        response[0] = 1;
        Biquad.HighPass(lowestHz, sampleRate).Filter(response);
        Biquad.LowPass(random.Between(4000, 12000), sampleRate).Filter(response);
        for (int i = 0; i < 5; i++)
        {
            Biquad.Bell(random.BetweenLog(300, 6000), sampleRate, random.Between(1, 4), random.Between(-rippleDb, rippleDb)).Filter(response);
        }

        return response;
    }
}
