using Afp.Recognition.Matching.Acceptance;
using MathNet.Numerics.LinearAlgebra;

namespace Afp.Training.Calibrating;

/// <summary>Fits the weights of an <see cref="AcceptanceRule"/> to the places that searches judged.</summary>
internal static class RuleFit
{
    private const int NewtonSteps = 22;

    // How hard the weights are held to where they start: just enough to stay finite, or as if known to about ±1.
    private const double LoosePull = 0.01;
    private const double FirmPull = 1;

    /// <summary>From nothing, which takes thousands of searches of catalogues of every size.</summary>
    public static AcceptanceRule To(List<Hearing> hearings) => new(Basis.All.ToDictionary(basis => basis, basis => Fit(basis, hearings, [], LoosePull)));

    /// <summary>From another model's rule, which stands wherever the searches say nothing, as of larger catalogues.</summary>
    public static AcceptanceRule Near(AcceptanceRule earlier, List<Hearing> hearings) =>
        new(Basis.All.ToDictionary(basis => basis, basis => Fit(basis, hearings, earlier.Terms[basis], FirmPull)));

    // Every wrong place teaches what chance looks like. But the rule decides about a search's best place,
    // so the odds are then scaled and shifted to be true of those.
    private static Term[] Fit(Basis basis, List<Hearing> hearings, Term[] earlier, double pull)
    {
        Feature[] features = [.. Feature.For(basis)];
        List<Row[]> searches = [.. hearings.Select(hearing => RowsOf(hearing, basis, features)).Where(rows => rows.Length > 0)];
        if (searches.Count == 0)
        {
            return earlier;
        }

        double[] start = [.. features.Select(feature => earlier.FirstOrDefault(term => term.Feature.Name == feature.Name)?.Weight ?? 0)];
        Vector<double> weights = Regress([.. searches.SelectMany(rows => rows)], start, pull);

        Vector<double> line = Regress([.. searches.Select(rows => BestOf(rows, weights))], [0, 1], pull);
        double shift = line[0];
        double scale = line[1];
        return [.. features.Zip(weights, (feature, weight) => new Term(feature, (weight * scale) + (feature == Feature.Constant ? shift : 0)))];
    }

    // Of the right places only the strongest counts: the others are the track's own near repeats.
    private static Row[] RowsOf(Hearing hearing, Basis basis, Feature[] features)
    {
        Sample[] samples = [.. hearing.Samples.Where(sample => Teaches(Basis.Of(sample.Observation), basis))];
        IEnumerable<Sample> wrong = samples.Where(sample => !sample.IsRight);
        IEnumerable<Sample> right = samples.Where(sample => sample.IsRight).OrderByDescending(sample => sample.Observation.Strength).Take(1);
        return [.. wrong.Concat(right).Select(sample => new Row([.. features.Select(feature => feature.Of(sample.Observation))], sample.IsRight))];
    }

    // A place that was judged on more can stand for one judged on less. Only the first stage's raw map needs no stand-ins.
    private static bool Teaches(Basis seen, Basis fitted) => fitted == default ? seen == default : fitted.IsPartOf(seen);

    private static Row BestOf(Row[] rows, Vector<double> weights)
    {
        double LogOdds(Row row) => Vector<double>.Build.Dense(row.Features) * weights;

        Row best = rows.MaxBy(LogOdds)!;
        return best with { Features = [1, LogOdds(best)] };
    }

    // Logistic regression, by Newton's method. From zero, where no chance is near 0 or 1, its steps do not overshoot.
    private static Vector<double> Regress(Row[] rows, double[] prior, double pull)
    {
        Matrix<double> features = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row.Features));
        Vector<double> truths = Vector<double>.Build.DenseOfEnumerable(rows.Select(row => row.IsRight ? 1.0 : 0));
        Matrix<double> ridge = Matrix<double>.Build.DenseIdentity(features.ColumnCount) * pull;
        Vector<double> weights = Vector<double>.Build.Dense(features.ColumnCount);
        for (int step = 0; step < NewtonSteps; step++)
        {
            Vector<double> chances = (features * weights).Map(AcceptanceRule.Confidence, Zeros.Include);
            Matrix<double> weighted = features.MapIndexed((row, _, value) => value * chances[row] * (1 - chances[row]));
            Vector<double> gradient = features.TransposeThisAndMultiply(chances - truths) + ((weights - Vector<double>.Build.Dense(prior)) * pull);
            weights -= (features.TransposeThisAndMultiply(weighted) + ridge).Solve(gradient);
        }

        return weights;
    }

    private sealed record Row(double[] Features, bool IsRight);
}
