using MathNet.Numerics.Statistics;

namespace Afp.Training;

/// <summary>What a query's own track scores on a map, and what the best other track does.</summary>
internal readonly record struct Contest(double TrueScore, double RivalScore)
{
    /// <summary>
    /// The lower quartile of the true scores over the median of the rivals'. Above 1, three queries in four stand
    /// above the usual best rival. It needs no acceptance rule, so it compares any two models fairly.
    /// </summary>
    public static double Margin(IReadOnlyCollection<Contest> contests) =>
        contests.Select(contest => contest.TrueScore).LowerQuartile() / Math.Max(contests.Select(contest => contest.RivalScore).Median(), 1e-6);
}
