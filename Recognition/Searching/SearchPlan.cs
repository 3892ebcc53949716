using Afp.Recognition.Retrieval;
using Afp.Recognition.Retrieval.Sweep;

namespace Afp.Recognition.Searching;

/// <summary>The stages of a search, cheapest first.</summary>
internal sealed record SearchPlan(params IReadOnlyList<Stage> Steps)
{
    /// <summary>A few milliseconds, whatever the query.</summary>
    public static SearchPlan Quick { get; } = new(Stages.Clear, Stages.ClearChanged);

    /// <summary>The cheap stages, with which every longer plan begins.</summary>
    public static SearchPlan Opening { get; } = new(Stages.Clear, Stages.Noisy, Stages.Changed);

    /// <summary>For one window of a long input, where the next window is another chance.</summary>
    public static SearchPlan NormalWindow { get; } = Opening.Then(
        Stages.ChangedTwice,
        Stages.Sweep.When(AffordsSweep),
        Stages.Faint.Unless(AffordsSweep),
        Stages.CoarseSweep.When(AffordsSweep),
        Stages.FaintSpeed.Unless(CoarseSweepSuffices),
        Stages.FaintKeyAndTempo.Unless(CoarseSweepSuffices));

    public static SearchPlan Normal { get; } = NormalWindow.Then(
        Stages.Pieces,
        Stages.ClubSweep.When(AffordsManySweeps),
        Stages.FaintClub.When(CoarseSweepSuffices).Unless(AffordsManySweeps));

    public static SearchPlan Deep { get; } = Opening.Then(
        Stages.ChangedTwice,
        Stages.Sweep,
        Stages.CoarseSweep,
        Stages.FaintSpeed,
        Stages.FaintKeyAndTempo,
        Stages.Pieces,
        Stages.ClubSweep,
        Stages.FarSpeedSweep);

    /// <summary>Clear sound only, at any speed.</summary>
    public static SearchPlan Preview { get; } = new(Stages.Clear, Stages.Changed);

    public static SearchPlan For(Effort effort) => effort switch
    {
        Effort.Quick => Quick,
        Effort.Normal => Normal,
        _ => Deep,
    };

    public static SearchPlan ForWindow(Effort effort) => effort switch
    {
        Effort.Quick => Opening.ForSeveralTracks(),
        Effort.Normal => NormalWindow.ForSeveralTracks(),
        _ => Deep.ForSeveralTracks(),
    };

    /// <summary>For a window of half a minute, in which evidence too faint for any shorter one adds up.</summary>
    public static SearchPlan ForLongWindow(Effort effort) => effort switch
    {
        Effort.Quick => new(),
        Effort.Normal => new(Stages.Sweep.When(AffordsSweep)),
        _ => new(Stages.Sweep),
    };

    /// <summary>The same, but the cheap stages always run, to find a second track under the first.</summary>
    public SearchPlan ForSeveralTracks() => new([.. Steps.Select(stage => stage with { AlwaysRuns = IsCheap(stage) })]);

    private static bool IsCheap(Stage stage) => Opening.Steps.Contains(stage) || Quick.Steps.Contains(stage);

    private static bool AffordsSweep(Situation now) => now.Scope.AffordsSweep();

    private static bool AffordsManySweeps(Situation now) => now.Scope.AffordsManySweeps();

    private static bool CoarseSweepSuffices(Situation now) => AffordsSweep(now) && now.Window.Frames >= CoarseSweepIndex.AmpleFrames;

    private SearchPlan Then(params IEnumerable<Stage> more) => new([.. Steps, .. more]);
}
