using Afp.Recognition.Matching.Quads;
using Afp.Recognition.Matching.Sweep;

namespace Afp.Recognition.Matching;

/// <summary>The stages of a search, cheapest first. <see cref="Matcher.SearchAsync"/> runs any plan.</summary>
internal sealed record SearchPlan(params IReadOnlyList<SearchStage> Stages)
{
    /// <summary>A few milliseconds, whatever the query.</summary>
    public static SearchPlan Quick { get; } = new(
        QuadStages.Clear,
        QuadStages.ClearChanged);

    /// <summary>The cheap stages, with which every longer plan begins.</summary>
    public static SearchPlan Opening { get; } = new(
        QuadStages.Clear,
        QuadStages.Noisy,
        QuadStages.Changed);

    /// <summary>For one window of a long input, where the next window is another chance.</summary>
    public static SearchPlan NormalWindow { get; } = new(
    [
        .. Opening.Stages,
        QuadStages.Combined,
        SweepStages.Unchanged.UpToHours(SweepStages.LargestUsualHours),
        QuadStages.Faint.BeyondHours(SweepStages.LargestUsualHours),
        SweepStages.Skim.UpToHours(SweepStages.LargestUsualHours),
        QuadStages.FaintSpeed.Unless(SkimSuffices),
        QuadStages.FaintKeyAndTempo.Unless(SkimSuffices),
    ]);

    public static SearchPlan Normal { get; } = new(
    [
        .. NormalWindow.Stages,
        SweepStages.Pieces,
        SweepStages.Club.WhileAffordable(SweepStages.LargestClubHours),
        QuadStages.FaintClub.Unless(ClubIsCovered),
    ]);

    public static SearchPlan Deep { get; } = new(
    [
        .. Opening.Stages,
        QuadStages.Combined,
        SweepStages.Unchanged,
        SweepStages.Skim,
        QuadStages.FaintSpeed,
        QuadStages.FaintKeyAndTempo,
        SweepStages.Pieces,
        SweepStages.Club,
        SweepStages.FarSpeed,
    ]);

    /// <summary>Clear sound only, at any speed.</summary>
    public static SearchPlan Glance { get; } = new(QuadStages.Clear, QuadStages.Changed);

    /// <summary>Every copy of a clean track.</summary>
    public static SearchPlan Copies { get; } = new(QuadStages.Copies, QuadStages.Changed);

    /// <summary>For a window of half a minute, in which evidence too faint for any shorter one adds up.</summary>
    public static SearchPlan LongLook(Effort effort) => effort switch
    {
        Effort.Quick => new(),
        Effort.Normal => new(SweepStages.Unchanged.UpToHours(SweepStages.LargestUsualHours)),
        _ => new(SweepStages.Unchanged),
    };

    public static SearchPlan For(Effort effort) => effort switch
    {
        Effort.Quick => Quick,
        Effort.Normal => Normal,
        _ => Deep,
    };

    public static SearchPlan ForWindow(Effort effort) => effort switch
    {
        Effort.Quick => Opening.Layered(),
        Effort.Normal => NormalWindow.Layered(),
        _ => Deep.Layered(),
    };

    /// <summary>The same, but always through the cheap stages, for a second track under the first.</summary>
    public SearchPlan Layered() => new([.. Stages.Select(stage => stage with { RunsWhenSettled = IsCheap(stage) })]);

    private static bool IsCheap(SearchStage stage) => Opening.Stages.Contains(stage) || Quick.Stages.Contains(stage);

    private static bool SkimSuffices(Search search) => search.Window.Frames >= SkimNominator.AmpleFrames && search.Matcher.Hours <= SweepStages.LargestUsualHours;

    // By its sweep, or by the quads that run where the skim does not suffice.
    private static bool ClubIsCovered(Search search) => search.Matcher.AffordsManySweeps(SweepStages.LargestClubHours) || !SkimSuffices(search);
}
