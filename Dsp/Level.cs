using System.Numerics.Tensors;

namespace Afp.Dsp;

/// <summary>Signal levels and decibels.</summary>
public static class Level
{
    public static float Rms(ReadOnlySpan<float> samples) =>
        samples.IsEmpty ? 0 : (float)Math.Sqrt(Energy(samples) / samples.Length);

    /// <summary>Silence stays as it is.</summary>
    public static void SetRms(Span<float> samples, float rms)
    {
        if (Rms(samples) is > 0 and float before)
        {
            TensorPrimitives.Multiply(samples, rms / before, samples);
        }
    }

    public static double Energy(ReadOnlySpan<float> samples) => Dot(samples, samples);

    /// <summary>A dot product that stays accurate over hours of samples.</summary>
    public static double Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        const int Block = 4096;
        double sum = 0;
        for (int at = 0; at < a.Length; at += Block)
        {
            int count = Math.Min(Block, a.Length - at);
            sum += TensorPrimitives.Dot(a.Slice(at, count), b.Slice(at, count));
        }

        return sum;
    }

    public static float Peak(ReadOnlySpan<float> samples) => samples.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(samples));

    public static float FromDb(double db) => (float)Math.Pow(10, db / 20);

    public static double ToDb(double amplitudeRatio) => 20 * Math.Log10(amplitudeRatio);
}
