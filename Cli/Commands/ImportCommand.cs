namespace Afp.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create()
    {
        Argument<string> file = OptionKinds.Path("FILE", "A file that afp export wrote.");
        Command command = new Command("import", "Add the tracks of an export to the catalogue.") { file, Options.Catalog }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            string path = given.GetRequiredValue(file);
            await using FileStream input = File.Exists(path) ? File.OpenRead(path) : throw new FileNotFoundException($"{path}: no such file");
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            ImportResult done = await catalog.ImportAsync(input, path, cancellation);
            await catalog.SayWarningsAsync(cancellation);
            results.Write(("added", done.Added), ("present", done.AlreadyPresent));
            if (results.IsForPeople)
            {
                Terminal.Print($"Added {Wording.Count(done.Added, "track")} to {catalog.Location}{(done.AlreadyPresent > 0 ? $"; {done.AlreadyPresent:N0} already there" : "")}");
            }
        });
        return command;
    }
}
