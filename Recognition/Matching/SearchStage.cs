namespace Afp.Recognition.Matching;

/// <summary>One step of a <see cref="SearchPlan"/>. The places that it nominates are verified and judged in the same way as any other stage's.</summary>
/// <param name="Map">What it nominates by; the raw map if there is no denoiser. Verification always takes the best map made so far.</param>
/// <param name="Nominator">How it finds places.</param>
internal sealed record SearchStage(MapKind Map, INominator Nominator)
{
    /// <summary>Whether it is worth running for this query.</summary>
    public Func<Search, bool> Suits { get; init; } = _ => true;

    /// <summary>Whether it runs even when the search is settled, to find other tracks beside the sure one.</summary>
    public bool RunsWhenSettled { get; init; }

    /// <summary>Whether its runners-up are the best that the whole catalogue has, so that every finding can be judged against them.</summary>
    public bool SurveysRivals { get; init; }

    public bool AppliesTo(Search search) => (RunsWhenSettled || !search.IsSettled) && Suits(search);

    public SearchStage Unless(Func<Search, bool> isNeedless) => this with { Suits = search => !isNeedless(search) && Suits(search) };

    public SearchStage UpToHours(double hours) => this with { Suits = search => search.Matcher.Hours <= hours && Suits(search) };

    /// <inheritdoc cref="Matcher.AffordsManySweeps"/>
    public SearchStage WhileAffordable(double hours) => this with { Suits = search => search.Matcher.AffordsManySweeps(hours) && Suits(search) };

    public SearchStage BeyondHours(double hours) => this with { Suits = search => search.Matcher.Hours > hours && Suits(search) };
}
