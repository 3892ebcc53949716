using Afp.Recognition.Judging;
using Afp.Recognition.Searching;

namespace Afp.Recognition.Monitoring;

/// <summary>How a <see cref="Tracker"/> is used.</summary>
/// <param name="Request">What the caller asked for.</param>
/// <param name="IsMonitor">
/// A monitor reports only the one of several <see cref="Versions"/> that was played. After a cancellation it still searches
/// its window to the end. A long query does neither.
/// </param>
internal sealed record TrackerPolicy(Request Request, bool IsMonitor)
{
    public SearchPlan Plan { get; } = SearchPlan.ForWindow(Request.Effort);

    /// <summary>How half a minute in which nothing was believed is searched again, as a whole.</summary>
    public SearchPlan LongWindowPlan { get; } = SearchPlan.ForLongWindow(Request.Effort);

    /// <summary>From where a hypothesis is believed.</summary>
    public double ConfirmedLogOdds { get; } = Request.LeastLogOdds(IsMonitor ? Thresholds.Played : Thresholds.Accepted);

    /// <summary>How many tracks may play at once.</summary>
    public int Wanted => IsMonitor ? 2 : Request.Top + 1;

    public bool Announces { get; init; }
}
