using System.Numerics.Tensors;
using Afp.Augment;
using Afp.Dsp;

namespace Afp.Tests.Shared;

/// <summary>What a second recorder makes of the same sound.</summary>
internal static class Recorders
{
    /// <summary>Time t of the samples is at t + lag + drift·t in the result.</summary>
    public static float[] Drifting(float[] samples, double lagSeconds, double drift)
    {
        double lag = lagSeconds * Scratch.SampleRate;
        float[] result = new float[(int)((samples.Length * (1 + drift)) + lag)];
        for (int i = 0; i < result.Length; i++)
        {
            double position = (i - lag) / (1 + drift);
            int before = (int)Math.Floor(position);
            result[i] = before >= 0 && before + 1 < samples.Length ? float.Lerp(samples[before], samples[before + 1], (float)(position - before)) : 0;
        }

        return result;
    }

    public static float[] WithHiss(float[] samples, double snrDb, Random random) => WithNoise(samples, random.WhiteNoise(samples.Length), snrDb);

    public static float[] WithNoise(float[] samples, float[] noise, double snrDb)
    {
        float[] sum = new float[samples.Length];
        TensorPrimitives.MultiplyAdd(noise.AsSpan(0, samples.Length), Level.Rms(samples) * Level.FromDb(-snrDb) / Level.Rms(noise), samples, sum);
        return sum;
    }
}
