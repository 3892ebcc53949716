using System.Numerics.Tensors;

namespace Afp.Evaluation.Metrics;

/// <summary>How close two spectrograms are as pictures, on a scale where the clean one's highest cell is 1.</summary>
internal readonly record struct ImageScore(double L1, double PsnrDb, double Ssim)
{
    /// <summary>Stands for the infinite PSNR of equal pictures.</summary>
    public const double HighestPsnrDb = 100;

    // Wang et al. (2004), with an even window of 7 × 7.
    private const int SsimRadius = 3;
    private const double MeanConstant = 0.01 * 0.01;
    private const double VarianceConstant = 0.03 * 0.03;

    public static ImageScore Of(Spectrogram clean, Spectrogram other)
    {
        float scale = Level.Peak(clean.Values) is > 0 and float peak ? 1 / peak : 1;
        using Spectrogram x = clean.Blank(), y = clean.Blank(), difference = clean.Blank();
        TensorPrimitives.Multiply(clean.Values, scale, x.Values);
        TensorPrimitives.Multiply(other.Values, scale, y.Values);
        TensorPrimitives.Subtract(x.Values, y.Values, difference.Values);
        int count = x.Values.Length;
        return new(TensorPrimitives.SumOfMagnitudes(difference.Values) / count, Math.Min(HighestPsnrDb, -10 * Math.Log10(Level.Energy(difference.Values) / count)), StructuralSimilarity(x, y));
    }

    public static ImageScore Mean(IReadOnlyList<ImageScore> scores) => new(scores.Average(score => score.L1), scores.Average(score => score.PsnrDb), scores.Average(score => score.Ssim));

    private static double StructuralSimilarity(Spectrogram x, Spectrogram y)
    {
        using Spectrogram meanX = LocalMean(x, null), meanY = LocalMean(y, null), xx = LocalMean(x, x), yy = LocalMean(y, y), xy = LocalMean(x, y);
        double sum = 0;
        for (int i = 0; i < x.Values.Length; i++)
        {
            double a = meanX.Values[i], b = meanY.Values[i];
            sum += ((2 * a * b) + MeanConstant) * ((2 * (xy.Values[i] - (a * b))) + VarianceConstant)
                / (((a * a) + (b * b) + MeanConstant) * (xx.Values[i] - (a * a) + yy.Values[i] - (b * b) + VarianceConstant));
        }

        return sum / x.Values.Length;
    }

    private static Spectrogram LocalMean(Spectrogram values, Spectrogram? times)
    {
        using Spectrogram product = values.Slice(0, values.Frames);
        if (times is not null)
        {
            TensorPrimitives.Multiply(product.Values, times.Values, product.Values);
        }

        Spectrogram mean = values.Blank();
        Neighbourhood.MeanOverFrames(product, SsimRadius, mean);
        Neighbourhood.MeanOverBins(mean, SsimRadius, mean);
        return mean;
    }
}
