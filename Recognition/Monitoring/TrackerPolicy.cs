using Afp.Recognition.Judging;
using Afp.Recognition.Searching;

namespace Afp.Recognition.Monitoring;

/// <summary>How a <see cref="Tracker"/> is used.</summary>
/// <param name="Plan">How each window is searched.</param>
/// <param name="ConfirmedLogOdds">From where a hypothesis is believed.</param>
internal sealed record TrackerPolicy(SearchPlan Plan, double ConfirmedLogOdds)
{
    /// <summary>How half a minute in which nothing was believed is searched again, as a whole.</summary>
    public SearchPlan LongWindowPlan { get; init; } = new();

    /// <summary>Whether, of several <see cref="Versions"/>, only the one that was played is reported.</summary>
    public bool DropsOtherVersions { get; init; }

    /// <summary>Whether a window is searched to its end after a cancellation, which then only ends a wait for the catalogue.</summary>
    public bool FinishesWindows { get; init; }

    public bool Announces { get; init; }

    /// <inheritdoc cref="Request.Where"/>
    public TagFilter? Where { get; init; }

    /// <summary>How many tracks may play at once.</summary>
    public int Wanted { get; init; } = 2;

    public static TrackerPolicy ForLongQuery(Request request) => new(SearchPlan.ForWindow(request.Effort), request.LeastLogOdds())
    {
        LongWindowPlan = SearchPlan.ForLongWindow(request.Effort),
        Where = request.Where,
        Wanted = request.Top + 1,
    };

    public static TrackerPolicy ForMonitor(Request request) => new(SearchPlan.ForWindow(request.Effort), request.LeastLogOdds(Thresholds.Played))
    {
        LongWindowPlan = SearchPlan.ForLongWindow(request.Effort),
        Where = request.Where,
        DropsOtherVersions = true,
        FinishesWindows = true,
    };
}
