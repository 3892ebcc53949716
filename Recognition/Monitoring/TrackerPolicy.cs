using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition.Monitoring;

/// <summary>How a <see cref="Tracker"/> is used.</summary>
/// <param name="Plan">How each window is searched.</param>
/// <param name="ConfirmedLogOdds">From where a trail is believed.</param>
internal sealed record TrackerPolicy(SearchPlan Plan, double ConfirmedLogOdds)
{
    public static TrackerPolicy ForLongQuery { get; } = new(SearchPlan.Layered, AcceptanceRule.Accepted);

    /// <summary>A day holds ten thousand windows, and none of them should give a false occurrence.</summary>
    public static TrackerPolicy ForMonitor { get; } = new(SearchPlan.Layered, 8) { DropsTwins = true };

    /// <summary>Whether, of several tracks with the same audio, only the best-fitting one is reported.</summary>
    public bool DropsTwins { get; init; }

    public bool Announces { get; init; }

    public Func<TrackRef, bool>? Filter { get; init; }

    /// <summary>How many tracks may play at once.</summary>
    public int Wanted { get; init; } = 2;
}
