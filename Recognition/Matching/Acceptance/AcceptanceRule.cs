namespace Afp.Recognition.Matching.Acceptance;

/// <summary>Turns an observation into odds: a logistic model, with weights for each <see cref="Basis"/>.</summary>
internal sealed record AcceptanceRule(IReadOnlyDictionary<Basis, Term[]> Terms)
{
    /// <summary>A match is reported from these log odds up: a confidence of 0.8.</summary>
    public const double Accepted = 1.386;

    /// <summary>From here up, the remaining stages are skipped.</summary>
    public const double Sure = 5;

    /// <summary>The weights that need no model. Those for a learned map come with its <see cref="Detector"/>.</summary>
    public static AcceptanceRule RawOnly { get; } = RuleFile.ReadShipped(RuleFile.ForRawMap);

    public static double Confidence(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    /// <summary>These weights, and another rule's for a learned map.</summary>
    public AcceptanceRule With(AcceptanceRule learned) => new(Part(hasLearnedMap: false).Terms.Concat(learned.Part(hasLearnedMap: true).Terms).ToDictionary());

    public AcceptanceRule Part(bool hasLearnedMap) => new(Terms.Where(table => table.Key.HasLearnedMap == hasLearnedMap).ToDictionary());

    /// <summary>Whether it was fitted on places in pieces. One that was not would overrate them.</summary>
    public bool JudgesPieces() => Terms.Where(table => table.Key.HasRivals).All(table => table.Value.Any(term => term.Feature == Feature.IsPieced));

    public double LogOdds(Observation seen)
    {
        Basis basis = Basis.Of(seen);
        Term[] terms = Terms.GetValueOrDefault(basis) ?? Terms[basis with { HasLearnedMap = false }];
        double logOdds = 0;
        foreach (Term term in terms)
        {
            logOdds += term.Feature.Of(seen) * term.Weight;
        }

        return logOdds;
    }
}
