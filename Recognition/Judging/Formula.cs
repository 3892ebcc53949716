using System.Numerics.Tensors;

namespace Afp.Recognition.Judging;

/// <summary>A feature and its weight.</summary>
internal sealed record Term(Feature Feature, double Weight);

/// <summary>A correction for one kind of place, such as short queries: <c>Weight × tanh(Inputs · features)</c>.</summary>
/// <param name="Weight">The most that it adds or takes away.</param>
/// <param name="Inputs">A weight for each of the formula's terms.</param>
internal sealed record Unit(double Weight, double[] Inputs);

/// <summary>
/// Log odds as a weighted sum of features, plus a layer of units. The units are bounded, so far from the places that
/// they were fitted on, the sum decides.
/// </summary>
internal sealed record Formula(Term[] Terms, Unit[] Units)
{
    public double LogOdds(Observation seen)
    {
        Span<double> features = stackalloc double[Terms.Length];
        for (int i = 0; i < Terms.Length; i++)
        {
            features[i] = Terms[i].Feature.Of(seen);
        }

        return LogOdds(features);
    }

    /// <summary>From the features' values, in the order of <see cref="Terms"/>.</summary>
    public double LogOdds(ReadOnlySpan<double> features)
    {
        double logOdds = Correction(features);
        for (int i = 0; i < Terms.Length; i++)
        {
            logOdds += features[i] * Terms[i].Weight;
        }

        return logOdds;
    }

    /// <summary>What the units add.</summary>
    public double Correction(ReadOnlySpan<double> features)
    {
        double sum = 0;
        foreach (Unit unit in Units)
        {
            sum += unit.Weight * Math.Tanh(TensorPrimitives.Dot<double>(unit.Inputs, features));
        }

        return sum;
    }

    /// <summary>The formula for <c>scale × these log odds + shift</c>.</summary>
    public Formula Scaled(double scale, double shift) => new(
        [.. Terms.Select(term => term with { Weight = (term.Weight * scale) + (term.Feature == Feature.Constant ? shift : 0) })],
        [.. Units.Select(unit => unit with { Weight = unit.Weight * scale })]);
}
