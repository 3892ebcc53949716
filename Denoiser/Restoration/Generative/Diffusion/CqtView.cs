namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>A block as the diffusion model sees it: coefficients in units of what noise of the spread <paramref name="sigma"/> gives each bin.</summary>
internal sealed class CqtView(InvertibleCqt cqt, double sigma)
{
    /// <summary>The RMS that music is brought to: the paper's σ_data.</summary>
    public const double MusicRms = 0.057;

    public const int ContextChannels = 2;

    /// <summary>The spread of a plain guess's error, in the same units.</summary>
    public float Doubt => (float)(MusicRms / double.Hypot(sigma, MusicRms));

    /// <summary>Two rows of a value for each bin: the level of the noise, and the bin's height.</summary>
    public float[] Context() =>
    [
        .. Enumerable.Repeat((float)Math.Log(sigma / MusicRms) / 2, cqt.Bins),
        .. Enumerable.Range(0, cqt.Bins).Select(bin => (2f * bin / cqt.Bins) - 1),
    ];

    public float[] Of(float[] samples) => Scaled(cqt.Forward(samples), power: -1);

    /// <summary>Undoes <see cref="Of"/>, and overwrites the coefficients.</summary>
    public float[] ToSamples(float[] coefficients) => cqt.Inverse(Scaled(coefficients, power: 1));

    /// <summary>Turns a gradient with respect to the coefficients into one with respect to the samples, and overwrites it.</summary>
    public float[] GradientOfSamples(float[] gradient) => cqt.Inverse(Scaled(gradient, power: -1));

    private float[] Scaled(float[] coefficients, int power)
    {
        float[] factors = Array.ConvertAll(cqt.NoiseSpreads, spread => (float)Math.Pow(spread * sigma, power));
        for (int first = 0; first < coefficients.Length; first += cqt.Bins)
        {
            Span<float> row = coefficients.AsSpan(first, cqt.Bins);
            TensorPrimitives.Multiply(row, factors, row);
        }

        return coefficients;
    }
}
