namespace Afp.Recognition.Retrieval;

/// <summary>Every size of catalogue, in hours of music, at which a search changes.</summary>
internal static class SizeLimits
{
    /// <summary>Below this, a pass over the catalogue takes a few milliseconds, and is not worth sharing among cores.</summary>
    public const double SharedPassHours = 8;

    /// <summary>Past this, a stage that sweeps many times, once for each speed or piece, would take seconds.</summary>
    public const double ManySweepsHours = 100;

    /// <summary>Past this, verifying yet more candidates would cost more time than it finds tracks.</summary>
    public const double GrowingBudgetHours = 2000;

    /// <summary>Past this, one sweep takes seconds and over a gigabyte of memory, so only the deep effort makes one.</summary>
    public const double SweepHours = 5000;

    // About how many sweeps those stages make together.
    private const int ManySweeps = 25;

    public static bool AffordsSweep(this Scope scope) => scope.Hours <= SweepHours;

    /// <summary>
    /// A filter can bring a larger catalogue within the limit, but only if the many sweeps cost less than the one that
    /// it saves. So a filter never slows a search.
    /// </summary>
    public static bool AffordsManySweeps(this Scope scope)
    {
        double wholeHours = scope.Snapshot.Hours;
        return wholeHours <= ManySweepsHours || scope.Hours <= Math.Min(ManySweepsHours, wholeHours / ManySweeps);
    }
}
