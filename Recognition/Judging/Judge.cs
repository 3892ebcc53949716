using Afp.Recognition.Verification;

namespace Afp.Recognition.Judging;

/// <summary>Turns verified places into odds. It reads nothing, and searches for nothing.</summary>
/// <param name="CatalogHours">How much music the places were picked from.</param>
internal sealed record Judge(double CatalogHours)
{
    private const int LeastRivals = 3;

    /// <summary>The detector's, once that has made a map.</summary>
    public AcceptanceRule Rule { get; init; } = AcceptanceRule.RawOnly;

    /// <summary>Null until it has seen a sample of the background that is large enough.</summary>
    public Rivals? Rivals { get; private init; }

    /// <summary>Judges new places beside the findings so far. If a sample of the background comes with them, all are judged against it.</summary>
    public Verdict Decide(VerifiedPlaces verified, IReadOnlyList<Finding> earlier)
    {
        Judge judge = verified.Background is { } background ? this with { Rivals = RivalsIn(background) } : this;
        IEnumerable<VerifiedPlace> places = earlier.Select(finding => finding.Verified).Concat(verified.Best);
        return new Verdict(judge, [.. places.Select(judge.Assess).OrderByDescending(finding => finding.LogOdds)]);
    }

    public Finding Assess(VerifiedPlace verified)
    {
        var seen = new Observation(verified.Measurement, CatalogHours) { Rivals = Rivals };
        return new Finding(verified, seen, Rule.LogOdds(seen));
    }

    private static Rivals? RivalsIn(IReadOnlyList<VerifiedPlace> background)
    {
        // The strongest may be the true track.
        Measurement[] rivals = [.. background.Skip(1).Select(place => place.Measurement)];
        if (rivals.Length < LeastRivals)
        {
            return null;
        }

        return new Rivals(rivals.Average(rival => rival.Raw.Strength), rivals.Average(rival => rival.Learned?.Strength ?? 0));
    }
}
