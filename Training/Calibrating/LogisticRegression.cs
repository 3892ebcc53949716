using Afp.Recognition.Judging;
using MathNet.Numerics.LinearAlgebra;

namespace Afp.Training.Calibrating;

/// <summary>A judged place, as a fit sees it.</summary>
internal sealed record Row(double[] Features, bool IsRight)
{
    /// <summary>Log odds that it has whatever the weights are.</summary>
    public double Given { get; init; }

    /// <summary>How many places it stands for, to a <see cref="FormulaLearner"/>.</summary>
    public double Count { get; init; } = 1;

    /// <summary>A momentary fit teaches what chance looks like, but is never a search's answer.</summary>
    public bool IsMomentary { get; init; }
}

/// <summary>Logistic regression, by Newton's method.</summary>
internal static class LogisticRegression
{
    private const int Steps = 25;

    // Far from the answer, a whole step can overshoot and never come back.
    private const double LongestStep = 5;

    /// <summary>The likeliest weights, each held to its <paramref name="prior"/> as if known to about <c>1 / √pull</c>.</summary>
    public static double[] Fit(IReadOnlyList<Row> rows, double[] prior, double pull)
    {
        Matrix<double> features = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row.Features));
        Vector<double> given = Vector<double>.Build.DenseOfEnumerable(rows.Select(row => row.Given));
        Vector<double> truths = Vector<double>.Build.DenseOfEnumerable(rows.Select(row => row.IsRight ? 1.0 : 0));
        Matrix<double> ridge = Matrix<double>.Build.DenseIdentity(features.ColumnCount) * pull;
        Vector<double> start = Vector<double>.Build.DenseOfArray(prior);
        Vector<double> weights = start;
        for (int step = 0; step < Steps; step++)
        {
            Vector<double> chances = ((features * weights) + given).Map(AcceptanceRule.Confidence, Zeros.Include);
            Matrix<double> weighted = features.MapIndexed((row, _, value) => value * chances[row] * (1 - chances[row]));
            Vector<double> gradient = features.TransposeThisAndMultiply(chances - truths) + ((weights - start) * pull);
            Vector<double> change = (features.TransposeThisAndMultiply(weighted) + ridge).Solve(gradient);
            double meanMove = (features * change).L1Norm() / rows.Count;
            weights -= change / Math.Max(1, meanMove / LongestStep);
        }

        return weights.ToArray();
    }
}
