using MathNet.Numerics.Distributions;

namespace Afp.Denoiser.Restoration.Generative;

/// <summary>The noise that diffusion adds.</summary>
internal static class Gauss
{
    public static float[] Noise(int length, Random random)
    {
        double[] drawn = new double[length];
        Normal.Samples(random, drawn, mean: 0, stddev: 1);
        return Array.ConvertAll(drawn, value => (float)value);
    }

    public static void AddTo(float[] values, double spread, Random random) => TensorPrimitives.MultiplyAdd(Noise(values.Length, random), (float)spread, values, values);
}
