using System.CommandLine;
using Afp.Cli.Output;

namespace Afp.Cli.Commands;

internal static class StatsCommand
{
    public static Command Create()
    {
        Command command = new Command("stats", "Show the catalogue's size.") { Options.Catalog }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            CatalogStats stats = await catalog.GetStatsAsync(cancellation);
            await IngestCommand.SayWarningsAsync(catalog, cancellation);
            results.Write(("catalog", catalog.Location), ("tracks", stats.Tracks), ("duration", Math.Round(stats.Duration.TotalSeconds, 2)), ("postings", stats.Postings), ("bytes", stats.Bytes), ("format", stats.Format));
            string perHour = stats.Duration.TotalHours >= 1 ? $" ({stats.Bytes / 1e6 / stats.Duration.TotalHours:0.00} MB an hour)" : "";
            string[] lines =
            [
                $"Catalogue  {catalog.Location}", $"Tracks     {stats.Tracks:N0}", $"Length     {Terminal.Clock(stats.Duration)}",
                $"Postings   {stats.Postings:N0}", $"Size       {stats.Bytes / 1e6:N1} MB{perHour}", $"Format     {stats.Format}",
            ];
            Array.ForEach(results.IsForPeople ? lines : [], Terminal.Print);
        });
        return command;
    }
}
