namespace Afp.Recognition.Judging;

/// <summary>Turns an observation into odds, by a <see cref="Formula"/> for each <see cref="Basis"/>.</summary>
internal sealed record AcceptanceRule(IReadOnlyDictionary<Basis, Formula> Formulas)
{
    /// <summary>The weights that need no model. Those for a learned map come with the detector.</summary>
    public static AcceptanceRule RawOnly { get; } = RuleFile.ReadShipped(RuleFile.ForRawMap);

    public static double Confidence(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    /// <summary>These weights, and another rule's for a learned map.</summary>
    public AcceptanceRule With(AcceptanceRule learned) =>
        new(Part(hasLearnedMap: false).Formulas.Concat(learned.Part(hasLearnedMap: true).Formulas).ToDictionary());

    public AcceptanceRule Part(bool hasLearnedMap) => new(Formulas.Where(table => table.Key.HasLearnedMap == hasLearnedMap).ToDictionary());

    /// <summary>Whether it was fitted on places in pieces. One that was not would overrate them.</summary>
    public bool JudgesPieces() =>
        Formulas.Where(table => table.Key.HasRivals).All(table => table.Value.Terms.Any(term => term.Feature == Feature.IsPieced));

    public double LogOdds(Observation seen)
    {
        Basis basis = Basis.Of(seen);
        Formula formula = Formulas.GetValueOrDefault(basis) ?? Formulas[basis with { HasLearnedMap = false }];
        double logOdds = formula.LogOdds(seen);

        // The later formulas are fitted mostly on faint places, and would talk an obvious one down.
        double firstLogOdds = seen.Pieces == 1 ? Formulas[default].LogOdds(seen) : double.NegativeInfinity;
        return firstLogOdds >= Thresholds.Obvious ? Math.Max(firstLogOdds, logOdds) : logOdds;
    }
}
