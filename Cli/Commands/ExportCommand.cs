namespace Afp.Cli.Commands;

internal static class ExportCommand
{
    private static readonly Argument<string> Output = OptionKinds.Path("FILE", "The file to write.");

    public static Command Create() =>
        new Command("export", "Write the catalogue to one portable file, without audio.")
            .With(Output, TagOptions.Where, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        string path = given.GetRequiredValue(Output);
        TagFilter? where = given.Filter();
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);

        // An empty export over last night's backup, from a mistyped address, would be a loss.
        if ((await catalog.GetStatsAsync(cancellation)).Tracks == 0)
        {
            throw new UsageException($"{catalog.Location}: the catalogue has no tracks to export");
        }

        if (where is not null && !await catalog.ListAsync(where, cancellation).AnyAsync(cancellation))
        {
            throw new UsageException($"no track has {where}");
        }

        int tracks = await OutputFile.WriteAsync(path, stream => catalog.ExportAsync(stream, where, cancellation), catalog.Location);
        results.Write(("file", path), ("tracks", tracks));
        results.Show($"Exported {Wording.Count(tracks, "track")} to {path}");
    }
}
