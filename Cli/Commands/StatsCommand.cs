namespace Afp.Cli.Commands;

internal static class StatsCommand
{
    public static Command Create() =>
        new Command("stats", "Show the catalogue's size.")
            .With(Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        CatalogStats stats = await catalog.GetStatsAsync(cancellation);
        await catalog.SayWarningsAsync(cancellation);
        if (results.IsForPeople)
        {
            Print(catalog.Location, stats);
            return;
        }

        results.Write(
            ("catalog", catalog.Location), ("tracks", stats.Tracks), ("duration", Math.Round(stats.Duration.TotalSeconds, 2)),
            ("postings", stats.Postings), ("bytes", stats.Bytes), ("format", stats.Format));
    }

    private static void Print(string location, CatalogStats stats)
    {
        double megabytes = stats.Bytes / 1e6;
        string perHour = stats.Duration.TotalHours >= 1 ? $" ({megabytes / stats.Duration.TotalHours:0.00} MB an hour)" : "";
        Terminal.Print($"Catalogue  {location}");
        Terminal.Print($"Tracks     {stats.Tracks:N0}");
        Terminal.Print($"Length     {Wording.Clock(stats.Duration)}");
        Terminal.Print($"Postings   {stats.Postings:N0}");
        Terminal.Print($"Size       {megabytes:N1} MB{perHour}");
        Terminal.Print($"Format     {stats.Format}");
    }
}
