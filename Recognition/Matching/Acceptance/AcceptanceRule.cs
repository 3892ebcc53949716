namespace Afp.Recognition.Matching.Acceptance;

/// <summary>Turns an observation into odds: a logistic model. The <c>calibrate</c> benchmark fits the weights and writes <c>rule.json</c>.</summary>
internal sealed record AcceptanceRule(IReadOnlyDictionary<Basis, Term[]> Terms)
{
    /// <summary>A match is reported from these log odds up: a confidence of 0.8.</summary>
    public const double Accepted = 1.386;

    /// <summary>From here up, the remaining stages are skipped.</summary>
    public const double Sure = 5;

    public static AcceptanceRule Shipped { get; } = RuleFile.ReadShipped();

    public static double Confidence(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    public double LogOdds(Observation seen)
    {
        double logOdds = 0;
        foreach (Term term in Terms[Basis.Of(seen)])
        {
            logOdds += term.Feature.Of(seen) * term.Weight;
        }

        return logOdds;
    }
}
