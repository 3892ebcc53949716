using System.Numerics;

namespace Afp.Augment.Sounds;

/// <summary>A small band that improvises: bass, chords, a melody and drums. Each seed has its own key, tempo and tune.</summary>
internal static class GeneratedMusic
{
    private static readonly int[] Scale = [0, 2, 3, 5, 7, 8, 10];

    public static float[] Make(long seed, double seconds, int sampleRate = 16000)
    {
        Random random = Seeds.Random(seed, "music");
        float[] music = new float[(int)(seconds * sampleRate)];
        double stepSeconds = 30 / random.Between(80, 150), tonicHz = 110 * Math.Pow(2, random.Between(0, 1));
        double[] bass = Timbre(random), keys = Timbre(random), lead = Timbre(random);
        for (int step = 0, chord = 0, melody = 10; step * stepSeconds * sampleRate < music.Length; step++)
        {
            Span<float> rest = music.AsSpan((int)(step * stepSeconds * sampleRate));
            if (step % 4 == 0)
            {
                chord = random.Next(Scale.Length);
                for (int voice = 0; voice < 3; voice++)
                {
                    Note(rest, sampleRate, Pitch(tonicHz, chord + (2 * voice) + (7 * random.Next(2))), 3 * stepSeconds, 0.35, keys);
                }
            }

            if (random.Chance(0.5))
            {
                Note(rest, sampleRate, Pitch(tonicHz / 2, chord + (4 * random.Next(2))), stepSeconds, 0.7, bass);
            }

            for (int half = 0; half < 2; half++)
            {
                if (random.Chance(half == 0 ? 0.85 : 0.35))
                {
                    melody = Math.Clamp(melody + random.Next(-4, 5), 7, 22);
                    int delay = Math.Min(rest.Length, (int)(half * stepSeconds / 2 * sampleRate));
                    Note(rest[delay..], sampleRate, Pitch(tonicHz, melody), random.Between(0.5, 2) * stepSeconds, random.Between(0.4, 1), lead);
                }
            }

            if (random.Chance(0.4))
            {
                Drum(rest, sampleRate, Seeds.Random(seed, "drum", step));
            }
        }

        TensorPrimitives.Multiply(music, 0.8f / Math.Max(Level.Peak(music), 1e-9f), music);
        return music;
    }

    private static double[] Timbre(Random random) => [.. Enumerable.Range(1, 8).Select(harmonic => random.Between(0.2, 1) / harmonic)];

    private static double Pitch(double tonicHz, int degree) => tonicHz * Math.Pow(2, (degree / Scale.Length) + (Scale[degree % Scale.Length] / 12.0));

    private static void Note(Span<float> output, int sampleRate, double hertz, double seconds, double level, double[] timbre)
    {
        const double AttackSeconds = 0.008, HighestHz = 7000;
        int length = Math.Min(output.Length, (int)(1.5 * seconds * sampleRate));
        double attackStep = 1 / (AttackSeconds * sampleRate);
        for (int harmonic = 1; harmonic <= timbre.Length && harmonic * hertz < Math.Min(HighestHz, 0.45 * sampleRate); harmonic++)
        {
            Complex turn = Complex.FromPolarCoordinates(Math.Exp(-(2.5 + (0.3 * harmonic)) / (seconds * sampleRate)), 2 * Math.PI * harmonic * hertz / sampleRate);
            Complex phasor = level * timbre[harmonic - 1];
            for (int i = 0; i < length; i++, phasor *= turn)
            {
                output[i] += (float)(phasor.Imaginary * Math.Min(1, i * attackStep));
            }
        }
    }

    private static void Drum(Span<float> output, int sampleRate, Random random)
    {
        double centreHz = random.BetweenLog(200, 5000);
        float[] hit = random.WhiteNoise(Math.Min(output.Length, sampleRate / 12));
        Biquad.HighPass(centreHz / 1.5, sampleRate).Filter(hit);
        Biquad.LowPass(centreHz * 1.5, sampleRate).Filter(hit);
        for (int i = 0; i < hit.Length; i++)
        {
            output[i] += (float)(0.4 * Math.Sqrt(sampleRate / 16000.0) * hit[i] * Math.Exp(-60.0 * i / sampleRate));
        }
    }
}
