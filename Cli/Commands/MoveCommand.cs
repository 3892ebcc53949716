namespace Afp.Cli.Commands;

internal static class MoveCommand
{
    private static readonly Argument<string> Old = OptionKinds.Path("OLD", "The folder or file, as the catalogue has it.");
    private static readonly Argument<string> New = OptionKinds.Path("NEW", "Where it is now.");

    public static Command Create() =>
        new Command("move", "Tell the catalogue that files have moved. It moves none itself.")
            .With(Old, New, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        string oldPath = given.GetRequiredValue(Old);
        string newPath = given.GetRequiredValue(New);
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        IReadOnlyList<MovedFile> moved = await catalog.MoveAsync(oldPath, newPath, cancellation);
        if (moved.Count == 0)
        {
            throw new UsageException($"{oldPath}: the catalogue has no files under it");
        }

        foreach (MovedFile file in moved)
        {
            results.Write([("old", file.OldPath), ("new", file.NewPath), .. Field.Whole(file.Track)]);
        }

        string[] paths = [.. moved.Where(file => file.Track.Paths.Count > 0).Select(file => file.NewPath).Distinct()];
        results.Show($"Moved {Wording.Count(paths.Length, "path")} to {newPath}");

        if (Array.FindAll(paths, Disk.IsGone) is [string first, ..] missing)
        {
            Messages.Say($"warning: there is no file at {Wording.Count(missing.Length, "new path")}, such as {first}");
        }
    }
}
