namespace Afp.Cli.Commands;

internal static class ImportCommand
{
    private static readonly Argument<string> Input = OptionKinds.Path("FILE", "A file that afp export wrote.");

    public static Command Create() =>
        new Command("import", "Add the tracks of an export to the catalogue.")
            .With(Input, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        string path = given.GetRequiredValue(Input);
        await using FileStream input = File.Exists(path) ? File.OpenRead(path) : throw new FileNotFoundException($"{path}: no such file");
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        ImportResult done = await catalog.ImportAsync(input, path, cancellation);
        await catalog.SayWarningsAsync(cancellation);
        results.Write(("added", done.Added), ("present", done.AlreadyPresent));
        results.Show($"Added {Wording.Count(done.Added, "track")} to {catalog.Location}{Wording.Also(done.AlreadyPresent, "already there")}");
    }
}
