namespace Afp.Recognition.Searching;

/// <summary>The stages of a search, cheapest first. They are the same at every size of catalogue.</summary>
internal sealed record SearchPlan(params IReadOnlyList<Stage> Steps)
{
    /// <summary>A few milliseconds, whatever the query. No stage follows that could make up for a saving.</summary>
    public static SearchPlan Quick { get; } = new SearchPlan(Stages.Clear, Stages.ClearChanged).Thorough();

    public static SearchPlan Normal { get; } =
        new(Stages.Clear, Stages.ClearChanged, Stages.Noisy, Stages.Faint, Stages.FaintChanged, Stages.ChangedTwice, Stages.Pieces);

    public static SearchPlan Deep { get; } =
        new SearchPlan(Stages.Clear, Stages.Noisy, Stages.Changed, Stages.Faint, Stages.FaintChanged, Stages.ChangedTwice, Stages.Pieces).Thorough();

    /// <summary>Clear sound only, at any speed.</summary>
    public static SearchPlan Preview { get; } = new(Stages.Clear, Stages.Changed);

    // These run even when a track is sure, to find a second one under it.
    private static SearchPlan Opening { get; } = new SearchPlan(Stages.Clear, Stages.Noisy, Stages.Changed).Always();

    private static SearchPlan Window { get; } = Opening.Then(Stages.Faint, Stages.FaintChanged, Stages.ChangedTwice);

    /// <summary>For a short query, in which so many tracks are wanted.</summary>
    public static SearchPlan For(Effort effort, int tracks) => (effort, tracks) switch
    {
        (Effort.Quick, 1) => Quick,
        (Effort.Quick, _) => Quick.Always(),
        (Effort.Normal, 1) => Normal,
        (Effort.Normal, _) => Window.Then(Stages.Pieces),
        (_, 1) => Deep,
        _ => ForWindow(Effort.Deep),
    };

    /// <summary>For one window of a long input, where the next window is another chance.</summary>
    public static SearchPlan ForWindow(Effort effort) => effort switch
    {
        Effort.Quick => Opening.Thorough(),
        Effort.Normal => Window,
        _ => Window.Then(Stages.Pieces).Thorough(),
    };

    /// <summary>For a window of half a minute, in which evidence too faint for any shorter one adds up.</summary>
    public static SearchPlan ForLongWindow(Effort effort) => effort switch
    {
        Effort.Quick => new(),
        Effort.Normal => new(Stages.Faint),
        _ => new SearchPlan(Stages.Faint).Thorough(),
    };

    private SearchPlan Then(params IEnumerable<Stage> more) => new([.. Steps, .. more]);

    private SearchPlan Always() => new([.. Steps.Select(stage => stage with { AlwaysRuns = true })]);

    private SearchPlan Thorough() => new([.. Steps.Select(stage => stage with { IsThorough = true })]);
}
