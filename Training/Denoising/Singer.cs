using System.Numerics.Tensors;

namespace Afp.Training.Denoising;

/// <summary>
/// Turns speech into song: its vowels, slowed down, shape a melody with glides and vibrato. Freely licensed music is
/// mostly instrumental, and a network that has met voices only as noise would erase the singer.
/// </summary>
internal static class Singer
{
    private const int FrameSamples = 512;
    private const int Hop = FrameSamples / 2;
    private const int EnvelopeRadiusBins = 5;

    private static readonly int[] Scale = [0, 2, 4, 5, 7, 9, 11, 12, 14, 16];

    public static float[] Sing(Sound speech, int length, int sampleRate, Random random)
    {
        double pace = random.Between(0.25, 0.7);
        float[] words = speech.AudibleLoop(length + FrameSamples, random, out _), tone = Melody(length + FrameSamples, sampleRate, random);
        float[] song = new float[tone.Length], window = Hann.RootWindow(FrameSamples), frame = new float[FrameSamples];
        RealFft fft = RealFft.Of(FrameSamples);
        float[] re = new float[fft.Bins], im = new float[fft.Bins], power = new float[fft.Bins], envelope = new float[fft.Bins];
        for (int start = 0; start + FrameSamples <= tone.Length; start += Hop)
        {
            TensorPrimitives.Multiply(words.AsSpan((int)(start * pace), FrameSamples), window, frame);
            fft.Forward(frame, re, im);
            for (int bin = 0; bin < power.Length; bin++)
            {
                power[bin] = (re[bin] * re[bin]) + (im[bin] * im[bin]);
            }

            for (int bin = 0; bin < power.Length; bin++)
            {
                float around = TensorPrimitives.Sum(power.AsSpan(Math.Max(0, bin - EnvelopeRadiusBins)..Math.Min(power.Length, bin + EnvelopeRadiusBins + 1)));

                // Singing is more even than speech, in time and across the spectrum.
                envelope[bin] = (0.6f * envelope[bin]) + (0.4f * MathF.Pow(around, 0.4f));
            }

            TensorPrimitives.Multiply(tone.AsSpan(start, FrameSamples), window, frame);
            fft.Forward(frame, re, im);
            TensorPrimitives.Multiply(re, envelope, re);
            TensorPrimitives.Multiply(im, envelope, im);
            fft.Inverse(re, im, frame);
            TensorPrimitives.MultiplyAdd(frame, window, song.AsSpan(start, FrameSamples), song.AsSpan(start, FrameSamples));
        }

        return song[..length];
    }

    private static float[] Melody(int length, int sampleRate, Random random)
    {
        float[] tone = random.WhiteNoise(length);
        double lowest = random.Next(-14, 6) + random.Between(-0.2, 0.2), vibratoHz = random.Between(4.5, 6.5), depth = random.Between(0, 0.6);
        double glide = 1 / (random.Between(0.015, 0.07) * sampleRate), semitones = lowest, phase = 0;
        for (int at = 0, degree = random.Next(Scale.Length); at < length;)
        {
            degree = Math.Clamp(degree + random.Next(-3, 4), 0, Scale.Length - 1);
            double target = lowest + Scale[degree] + random.Between(-0.2, 0.2), drift = random.Between(-0.5, 0.5) / sampleRate;
            for (int i = 0, noteLength = (int)(random.BetweenLog(0.15, 1.2) * sampleRate); i < noteLength && at < length; i++, at++)
            {
                semitones += (target + (drift * i) - semitones) * glide;
                double vibrato = depth * Math.Min(1, 3.0 * i / sampleRate) * Math.Sin(2 * Math.PI * vibratoHz * at / sampleRate);
                double hertz = 220 * Math.Pow(2, (semitones + vibrato) / 12);
                phase = (phase + (Math.PI * hertz / sampleRate)) % Math.PI;

                // The closed form of a sum of equal harmonics, all under the Nyquist frequency.
                int terms = (2 * (int)(0.45 * sampleRate / hertz)) + 1;
                tone[at] = (float)((0.2 * tone[at]) + (Math.Abs(Math.Sin(phase)) < 1e-9 ? terms : Math.Sin(terms * phase) / Math.Sin(phase)) - 1);
            }
        }

        return tone;
    }
}
