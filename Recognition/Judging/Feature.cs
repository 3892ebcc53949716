using Afp.Recognition.Verification;

namespace Afp.Recognition.Judging;

/// <summary>Which way a feature must move the odds once it is far beyond what the rule was fitted on.</summary>
internal enum Lean
{
    Either,
    For,
    Against,
}

/// <summary>One input of the acceptance rule, under the name that its weight has in the rule's file.</summary>
internal sealed record Feature(string Name, Func<Observation, double> Of, Lean Lean = Lean.Either)
{
    private const double TenSecondsFrames = 625;

    // A small catalogue earns only a little. It has too few rivals to show what luck can do, and its tracks tend to
    // resemble each other, and the queries too.
    private const double LeastRivals = 5;
    private const double LeastHours = 1;

    // The rule is fitted on catalogues up to this size. Beyond it, the rivals on the learned map show what more tracks add to luck.
    private const double MostFittedHours = 1024;

    public static Feature Constant { get; } = new("constant", _ => 1);

    public static Feature IsPieced { get; } = new("isPieced", seen => seen.Pieces > 1 ? 1 : 0);

    /// <summary>What can be said of a place. Floors keep silence and tiny overlaps from looking decisive.</summary>
    public static IEnumerable<Feature> For(Basis basis)
    {
        IEnumerable<Feature> features = [Constant, .. OfQuery(), OfSize(basis), .. OfRawMap(basis.HasRivals), .. basis.HasRivals ? OfPieces() : []];
        return basis.HasLearnedMap ? features.Concat(OfLearnedMap(basis.HasRivals)) : features;
    }

    public bool Allows(double weight) => Lean switch
    {
        Lean.For => weight >= 0,
        Lean.Against => weight <= 0,
        _ => true,
    };

    private static IEnumerable<Feature> OfQuery()
    {
        yield return new("logClarity", seen => Math.Log(Math.Clamp(seen.Clarity, 0.45, 4)));
        yield return new("logOverlap", seen => Math.Log(Math.Max(seen.OverlapFrames, 60) / TenSecondsFrames));
        yield return new("logLength", seen => Math.Log(Math.Max(seen.QueryFrames, 60) / TenSecondsFrames));
        yield return new("isChanged", seen => seen.Change != Change.None ? 1 : 0);
        yield return new("isChangedTwice", seen => seen.Change == Change.Two ? 1 : 0);
    }

    private static Feature OfSize(Basis basis)
    {
        double mostHours = basis.HasRivals && basis.HasLearnedMap ? MostFittedHours : double.PositiveInfinity;
        return new("logHours", seen => Math.Log(Math.Min(seen.CatalogHours, mostHours) + LeastHours), Lean.Against);
    }

    private static Feature[] OfPieces() => [IsPieced, new("logPieces", seen => Math.Log(seen.Pieces), Lean.Against)];

    // The strength is no logarithm, so the odds keep rising far above chance.
    private static Feature[] OfRawMap(bool hasRivals)
    {
        Feature[] own = [new("raw.strength", seen => seen.Raw.Strength, Lean.For), .. OfChance("raw", seen => seen.Raw)];
        return hasRivals ? [.. own, new("raw.rivals", seen => Math.Max(seen.Rivals!.Raw, LeastRivals), Lean.Against)] : own;
    }

    private static Feature[] OfLearnedMap(bool hasRivals)
    {
        Feature[] own =
        [
            new("learned.strength", seen => seen.Learned!.Value.Strength, Lean.For),
            new("learned.logScore", seen => Math.Log(Math.Max(seen.Learned!.Value.Score, 1)), Lean.For),
            .. OfChance("learned", seen => seen.Learned!.Value),
        ];
        return hasRivals ? [.. own, new("learned.logRivals", seen => Math.Log(Math.Max(seen.Rivals!.Learned, LeastRivals)), Lean.Against)] : own;
    }

    private static IEnumerable<Feature> OfChance(string map, Func<Observation, Fit> fit)
    {
        yield return new($"{map}.logChanceSpread", seen => Math.Log(Math.Max(fit(seen).ChanceSpread, 0.6)), Lean.Against);
        yield return new($"{map}.logPatchNorm", seen => Math.Log(Math.Max(fit(seen).PatchNorm, 0.8)), Lean.Against);
        yield return new($"{map}.logPeakNorm", seen => Math.Log(Math.Max(fit(seen).PeakNorm, 0.8)), Lean.Against);
    }
}
