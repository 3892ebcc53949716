namespace Afp.Evaluation.Metrics;

/// <summary>So many of so many.</summary>
internal readonly record struct Share(long Count, long Total)
{
    public double Value => Total == 0 ? 0 : (double)Count / Total;

    public static Share operator +(Share a, Share b) => new(a.Count + b.Count, a.Total + b.Total);

    public static Share Of<T>(IEnumerable<T> items, Func<T, bool> counts) => items.Aggregate(default(Share), (sum, item) => sum + new Share(counts(item) ? 1 : 0, 1));

    /// <summary>Wilson's 95% interval, for independent trials.</summary>
    public Estimate Wilson()
    {
        const double Z = 1.959964;
        double spread = Z * Math.Sqrt((Count * (1 - Value)) + (Z * Z / 4)), centre = Count + (Z * Z / 2), scale = Total + (Z * Z);
        return new(Value, Math.Max(0, (centre - spread) / scale), Math.Min(1, (centre + spread) / scale));
    }
}

/// <summary>A measured value and its 95% confidence interval.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    private const int Resamples = 400;

    /// <summary>Resamples whole clips, since the peaks of one clip are far from independent.</summary>
    public static Estimate Bootstrap<T>(IReadOnlyList<T> clips, Func<IEnumerable<T>, double> measure)
    {
        Random random = Seeds.Random(0, "bootstrap");
        double[] values = [.. Enumerable.Range(0, Resamples).Select(_ => measure([.. clips.Select(_ => random.Pick(clips))])).Order()];
        return new(measure(clips), values[Resamples / 40], values[^((Resamples / 40) + 1)]);
    }
}
