namespace Afp.Benchmarks.Support;

/// <summary>Prints figures, and remembers whether any missed its target.</summary>
internal static class Targets
{
    public static bool AllMet { get; private set; } = true;

    public static void Show(string what, double value) => Print(what, value, "");

    public static void AtMost(string what, double value, double limit) => Judge(what, value, value <= limit, $"at most {limit:0.###}");

    public static void AtLeast(string what, double value, double limit) => Judge(what, value, value >= limit, $"at least {limit:0.###}");

    private static void Judge(string what, double value, bool met, string target)
    {
        AllMet &= met;
        Print(what, value, $"{target}: {(met ? "met" : "MISSED")}");
    }

    private static void Print(string what, double value, string verdict) => Console.WriteLine($"{what,-66} {value,10:0.###}  {verdict}".TrimEnd());
}
