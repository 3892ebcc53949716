namespace Afp.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        Argument<string> file = OptionKinds.Path("FILE", "The file to write.");
        Command command = new Command("export", "Write the catalogue to one portable file, without audio.") { file, TagOptions.Where, Options.Catalog }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            string path = given.GetRequiredValue(file);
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
            if (results.IsForPeople)
            {
                Terminal.Print($"Exported {Wording.Count(tracks, "track")} to {path}");
            }
        });
        return command;
    }
}
