namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>Levels of noise, closer together towards the lowest by the power <paramref name="Rho"/> (Karras et al., 2022).</summary>
internal sealed record NoiseRange(double Highest, double Lowest, double Rho)
{
    /// <summary>The highest at 0, and the lowest at 1.</summary>
    public double At(double place) => Math.Pow(double.Lerp(Math.Pow(Highest, 1 / Rho), Math.Pow(Lowest, 1 / Rho), place), Rho);
}

/// <summary>The second-order stochastic sampler of Karras et al. (2022), their algorithm 2.</summary>
/// <param name="Range">The levels that it passes.</param>
/// <param name="Steps">Each but the last asks the denoiser twice.</param>
/// <param name="Churn">How much fresh noise is added on the way, which washes out earlier errors.</param>
internal sealed record HeunSampler(NoiseRange Range, int Steps, double Churn)
{
    /// <param name="centre">The first noise is drawn around it.</param>
    /// <param name="denoise">Estimates the clean signal from a noisy one and the spread of its noise.</param>
    /// <param name="random">Draws the noise.</param>
    public float[] Sample(float[] centre, Func<float[], double, float[]> denoise, Random random)
    {
        float[] Slope(float[] noisy, double sigma)
        {
            float[] slope = denoise(noisy, sigma);
            TensorPrimitives.Subtract(noisy, slope, slope);
            TensorPrimitives.Divide(slope, (float)sigma, slope);
            return slope;
        }

        double rise = 1 + Math.Min(Churn / Steps, Math.Sqrt(2) - 1);
        float[] signal = [.. centre];
        float[] guess = new float[signal.Length];
        Gauss.AddTo(signal, Range.Highest, random);
        for (int step = 0; step < Steps - 1; step++)
        {
            double reached = Range.At(step / (Steps - 1.0));
            double from = reached * rise;
            double to = Range.At((step + 1) / (Steps - 1.0));
            Gauss.AddTo(signal, Math.Sqrt((from * from) - (reached * reached)), random);

            float[] slopes = Slope(signal, from);
            TensorPrimitives.MultiplyAdd(slopes, (float)(to - from), signal, guess);
            TensorPrimitives.Add(slopes, Slope(guess, to), slopes);
            TensorPrimitives.MultiplyAdd(slopes, (float)(to - from) / 2, signal, signal);
        }

        return denoise(signal, Range.Lowest);
    }
}
