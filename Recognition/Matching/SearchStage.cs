namespace Afp.Recognition.Matching;

/// <summary>One step of a <see cref="SearchPlan"/>. The places that it nominates are verified and judged in the same way as any other stage's.</summary>
/// <param name="Map">What it nominates by; the raw map if there is no denoiser. Verification always takes the best map made so far.</param>
/// <param name="Nominator">How it finds places.</param>
internal sealed record SearchStage(MapKind Map, INominator Nominator)
{
    /// <summary>Whether it is worth running for this query.</summary>
    public Func<Search, bool> Suits { get; init; } = _ => true;

    /// <summary>Whether it runs even when a track is sure already, to find others beside it.</summary>
    public bool RunsWhenSure { get; init; }

    public bool AppliesTo(Search search) => (RunsWhenSure || !search.IsSure) && Suits(search);
}
