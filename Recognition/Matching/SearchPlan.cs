using Afp.Recognition.Matching.Quads;

namespace Afp.Recognition.Matching;

/// <summary>The stages of a search, cheapest first. <see cref="Matcher.SearchAsync"/> runs any plan.</summary>
internal sealed record SearchPlan(params IReadOnlyList<SearchStage> Stages)
{
    /// <summary>Everything, until one track is sure.</summary>
    public static SearchPlan Full { get; } = new(
        QuadStages.Quick,
        QuadStages.Raw,
        QuadStages.Changed,
        QuadStages.Combined,
        QuadStages.Deep,
        QuadStages.Club);

    /// <summary>The same, but always through the cheap stages, for a second track under the first.</summary>
    public static SearchPlan Layered { get; } = Full.AlwaysRunning(QuadStages.Quick, QuadStages.Raw, QuadStages.Changed);

    /// <summary>Clear sound only, at any speed.</summary>
    public static SearchPlan Glance { get; } = new(QuadStages.Quick, QuadStages.Changed);

    /// <summary>Every copy of a clear sound.</summary>
    public static SearchPlan Copies { get; } = Glance.AlwaysRunning(Glance.Stages);

    private SearchPlan AlwaysRunning(params IReadOnlyList<SearchStage> chosen) =>
        new([.. Stages.Select(stage => stage with { RunsWhenSure = chosen.Contains(stage) })]);
}
