namespace Afp.Benchmarks.Support;

/// <summary>Prints figures, and remembers whether any missed its target.</summary>
internal static class Targets
{
    public static bool AllMet { get; private set; } = true;

    public static void Show(string what, double value) => Print(what, value, "");

    /// <summary>With no limit, it only shows the figure.</summary>
    public static void AtMost(string what, double value, double? limit) => Judge(what, value, "at most", limit, met: value <= limit);

    /// <inheritdoc cref="AtMost"/>
    public static void AtLeast(string what, double value, double? limit) => Judge(what, value, "at least", limit, met: value >= limit);

    private static void Judge(string what, double value, string relation, double? limit, bool met)
    {
        AllMet &= met || limit is null;
        Print(what, value, limit is null ? "" : $"{relation} {limit:0.###}: {(met ? "met" : "MISSED")}");
    }

    private static void Print(string what, double value, string verdict) => Console.WriteLine($"{what,-66} {value,10:0.###}  {verdict}".TrimEnd());
}
