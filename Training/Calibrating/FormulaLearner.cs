using System.Numerics.Tensors;
using Afp.Recognition.Judging;
using MathNet.Numerics.Statistics;

namespace Afp.Training.Calibrating;

/// <summary>Learns a <see cref="Formula"/> with Adam. The first feature is the constant.</summary>
internal sealed class FormulaLearner
{
    private const int Units = 6;
    private const int Steps = 12_000;
    private const int BatchRows = 256;
    private const double LearningRate = 0.02;
    private const double LeastSpread = 0.1;

    // The prices of squared weights, in the log likelihood of all rows. Chosen on held-out searches.
    private const double SumPrice = 0.1;
    private const double UnitPrice = 2;

    private readonly Feature[] _features;
    private readonly double[] _means;
    private readonly double[] _spreads;
    private readonly Row[] _rows;

    // The sum's weights, each unit's inputs, and then the units' weights.
    private readonly double[] _weights;

    private FormulaLearner(Feature[] features, IReadOnlyList<Row> rows, Random random)
    {
        _features = features;
        _means = [0, .. Enumerable.Range(1, Width - 1).Select(i => rows.Select(row => row.Features[i]).Mean())];
        _spreads = [1, .. Enumerable.Range(1, Width - 1).Select(i => Math.Max(LeastSpread, rows.Select(row => row.Features[i]).PopulationStandardDeviation()))];
        _rows = [.. rows.Select(row => row with { Features = [.. row.Features.Select((value, i) => (value - _means[i]) / _spreads[i])] })];
        _weights = [.. new double[Width], .. random.WhiteNoise(Units * (Width + 1)).Select(value => 0.3 * value)];
    }

    private int Width => _features.Length;

    public static Formula Learn(Feature[] features, IReadOnlyList<Row> rows, Random random)
    {
        var learner = new FormulaLearner(features, rows, random);
        learner.Descend(random);
        return learner.ToFormula();
    }

    private Span<double> Inputs(double[] values, int unit) => values.AsSpan((1 + unit) * Width, Width);

    private int WeightIndex(int unit) => ((1 + Units) * Width) + unit;

    private void Descend(Random random)
    {
        double[] gradient = new double[_weights.Length];
        double[] momentum = new double[_weights.Length];
        double[] variance = new double[_weights.Length];
        for (int step = 1; step <= Steps; step++)
        {
            for (int i = 0; i < gradient.Length; i++)
            {
                gradient[i] = _weights[i] * (i < Width ? SumPrice : UnitPrice) * BatchRows / _rows.Length;
            }

            for (int drawn = 0; drawn < BatchRows; drawn++)
            {
                AddGradient(random.Pick(_rows), gradient);
            }

            double rate = LearningRate * (1 - ((double)step / Steps)) * Math.Sqrt(1 - Math.Pow(0.999, step));
            for (int i = 0; i < gradient.Length; i++)
            {
                momentum[i] = double.Lerp(momentum[i], gradient[i], 0.1);
                variance[i] = double.Lerp(variance[i], gradient[i] * gradient[i], 0.001);
                _weights[i] -= rate * momentum[i] / (Math.Sqrt(variance[i]) + 1e-8);
            }

            KeepLeans();
        }
    }

    // Where the rows lie, the units can make up for a sum that leans the wrong way. Beyond them nothing would.
    private void KeepLeans()
    {
        for (int i = 0; i < Width; i++)
        {
            _weights[i] = _features[i].Allows(_weights[i]) ? _weights[i] : 0;
        }
    }

    private void AddGradient(Row row, double[] gradient)
    {
        Span<double> outputs = stackalloc double[Units];
        double logOdds = row.Given + TensorPrimitives.Dot<double>(_weights.AsSpan(0, Width), row.Features);
        for (int unit = 0; unit < Units; unit++)
        {
            outputs[unit] = Math.Tanh(TensorPrimitives.Dot<double>(Inputs(_weights, unit), row.Features));
            logOdds += _weights[WeightIndex(unit)] * outputs[unit];
        }

        double error = (AcceptanceRule.Confidence(logOdds) - (row.IsRight ? 1 : 0)) * row.Count;
        TensorPrimitives.MultiplyAdd(row.Features, error, gradient.AsSpan(0, Width), gradient.AsSpan(0, Width));
        for (int unit = 0; unit < Units; unit++)
        {
            double slope = _weights[WeightIndex(unit)] * (1 - (outputs[unit] * outputs[unit]));
            TensorPrimitives.MultiplyAdd(row.Features, error * slope, Inputs(gradient, unit), Inputs(gradient, unit));
            gradient[WeightIndex(unit)] += error * outputs[unit];
        }
    }

    private Formula ToFormula() => new(
        [.. _features.Zip(ForPlainFeatures(_weights.AsSpan(0, Width)), (feature, weight) => new Term(feature, weight))],
        [.. Enumerable.Range(0, Units).Select(unit => new Unit(_weights[WeightIndex(unit)], ForPlainFeatures(Inputs(_weights, unit))))]);

    private double[] ForPlainFeatures(ReadOnlySpan<double> forStandardised)
    {
        double[] weights = new double[Width];
        TensorPrimitives.Divide(forStandardised, _spreads, weights);
        weights[0] -= TensorPrimitives.Dot<double>(weights, _means);
        return weights;
    }
}
