namespace Afp.Cli;

/// <summary>The options that most commands share.</summary>
internal static class Options
{
    private const string CatalogVariable = "AFP_CATALOG";

    public static Option<string?> Catalog { get; } = OptionKinds.Text(
        "--catalog", "WHERE", $"A catalogue file, or redis://[user:password@]host:port[/db][?name=NAME]. Default: {CatalogVariable}, or a file in your data folder.");

    public static Option<int?> Threads { get; } = OptionKinds.Whole("--threads", "How many files to work on at once. Default: all cores.", 1, 1024);

    public static bool NamesCatalog(this ParseResult given) => !string.IsNullOrEmpty(given.GetValue(Catalog) ?? Environment.GetEnvironmentVariable(CatalogVariable));

    public static Task<Catalog> OpenCatalogAsync(this ParseResult given, CancellationToken cancellation) => Afp.Catalog.OpenAsync(given.GetValue(Catalog), cancellation);

    public static int ThreadCount(this ParseResult given) => given.GetValue(Threads) ?? Environment.ProcessorCount;

    /// <summary>Gives a command that has results its action, and the options that choose their form.</summary>
    public static Command Reporting(this Command command, Func<ParseResult, ResultWriter, CancellationToken, Task> run)
    {
        command.With(ResultWriter.Options).SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await run(given, results, cancellation);
            return results.Outcome;
        });
        return command;
    }

    public static async Task SayWarningsAsync(this Catalog catalog, CancellationToken cancellation)
    {
        foreach (string warning in await catalog.GetWarningsAsync(cancellation))
        {
            Messages.Say($"warning: {warning}");
        }
    }
}
