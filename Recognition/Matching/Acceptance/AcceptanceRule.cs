namespace Afp.Recognition.Matching.Acceptance;

/// <summary>
/// Turns an observation into odds: a logistic model, less a term for the size of the catalogue, since every hour is
/// more music to resemble by chance. The <c>calibrate</c> benchmark fits the weights and writes <c>rule.json</c>.
/// </summary>
/// <param name="RawOnly">The terms for a place that was judged on the raw map alone.</param>
/// <param name="BothMaps">Those for one that was judged on the learned map too.</param>
internal sealed record AcceptanceRule(IReadOnlyList<Term> RawOnly, IReadOnlyList<Term> BothMaps)
{
    /// <summary>A match is reported from these log odds up.</summary>
    public const double Accepted = 0.7;

    /// <summary>From here up, the remaining stages are skipped.</summary>
    public const double Sure = 5;

    private const double CalibrationHours = 18;

    // The model is fitted where right and wrong places meet, and rises too slowly far above that. Hardly any wrong
    // one scores this much, so each further point counts in full.
    private const double BeyondChanceScore = 17;

    public static AcceptanceRule Shipped { get; } = RuleFile.ReadShipped();

    // A small catalogue earns only a little: its tracks tend to resemble each other, and the queries too.
    public static double SizePenalty(double catalogHours) => Math.Log((catalogHours + CalibrationHours) / (2 * CalibrationHours));

    public static double Confidence(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    public double LogOdds(Observation seen, double catalogHours)
    {
        double fitted = 0;
        foreach (Term term in seen.Learned is null ? RawOnly : BothMaps)
        {
            fitted += term.Feature.Of(seen) * term.Weight;
        }

        double beyondChance = Math.Max(0, seen.Raw.Score - BeyondChanceScore);
        return fitted + beyondChance - SizePenalty(catalogHours);
    }
}
