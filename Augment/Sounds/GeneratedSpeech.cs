namespace Afp.Augment.Sounds;

/// <summary>Syllables with gliding pitch, vowel resonances and hiss. It masks as speech does, but says nothing.</summary>
internal static class GeneratedSpeech
{
    private const int Seconds = 20;

    public static float[] Make(Random random, int sampleRate) => Make(random, sampleRate, Seconds);

    public static float[] Make(Random random, int sampleRate, double seconds)
    {
        float[] speech = new float[(int)(seconds * sampleRate)];
        double usualHz = random.BetweenLog(95, 230);
        for (int start = 0; start < speech.Length;)
        {
            int length = Math.Min((int)(random.Between(0.1, 0.3) * sampleRate), speech.Length - start);
            Span<float> syllable = speech.AsSpan(start, length);
            if (random.Chance(0.2))
            {
                random.WhiteNoise(length).CopyTo(syllable);
                Biquad.HighPass(random.Between(2500, 5000), sampleRate).Filter(syllable);
            }
            else
            {
                Voice(syllable, random, sampleRate, usualHz);
            }

            double level = random.Between(0.01, 0.04);
            for (int i = 0; i < length; i++)
            {
                syllable[i] *= (float)(level * Math.Sin(Math.PI * i / length));
            }

            start += length + (random.Chance(0.12) ? (int)(random.Between(0.1, 0.5) * sampleRate) : 0);
        }

        return speech;
    }

    private static void Voice(Span<float> syllable, Random random, int sampleRate, double usualHz)
    {
        double fromHz = usualHz * random.Between(0.8, 1.3), toHz = fromHz * random.Between(0.8, 1.2), phase = 0;
        for (int i = 0; i < syllable.Length; i++)
        {
            phase += (fromHz + ((toHz - fromHz) * i / syllable.Length)) / sampleRate;
            syllable[i] = (float)((2 * (phase % 1)) - 1);
        }

        foreach ((double low, double high) in new[] { (300.0, 850.0), (900, 2300), (2400, 3300) })
        {
            Biquad.Bell(random.Between(low, high), sampleRate, 2.5, 16).Filter(syllable);
        }
    }
}
