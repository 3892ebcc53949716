namespace Afp.Cli.Commands;

internal static class PruneCommand
{
    private static readonly Argument<string[]> Folders = OptionKinds.OptionalPaths("FOLDER", "Look only at the files under these.");
    private static readonly Option<bool> DryRun = OptionKinds.Flag("--dry-run", "Say what would go, and change nothing.");
    private static readonly Option<bool> Force = OptionKinds.Flag("--force", "Go on even if every file under a folder is gone, as with an unmounted disk.");

    public static Command Create() =>
        new Command("prune", "Forget files that are gone, and tracks with none left.")
            .With(Folders, DryRun, Force, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        var options = new PruneOptions { Folders = given.GetValue(Folders) ?? [], DryRun = given.GetValue(DryRun), Force = given.GetValue(Force) };
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        IReadOnlyList<PrunedFile> pruned = await catalog.PruneAsync(options, cancellation);

        results.Begin(Fields(null));
        foreach (PrunedFile file in pruned)
        {
            results.Write(Fields(file));
            results.Show(Describe(file, options.DryRun));
        }

        if (pruned.Count == 0)
        {
            Messages.Say("no file is gone");
        }
    }

    private static Field[] Fields(PrunedFile? file) =>
        [("file", file?.Path), ("status", file is { IsTrackRemoved: true } ? "removed" : "forgotten"), .. Field.Whole(file?.Track)];

    private static string Describe(PrunedFile file, bool isDryRun) => (file.IsTrackRemoved, isDryRun) switch
    {
        (true, true) => $"Would remove {file.Track.Id} {file.Path}",
        (true, false) => $"Removed {file.Track.Id} {file.Path}",
        (false, true) => $"Would forget {file.Path}; its track stays",
        (false, false) => $"Forgot {file.Path}; its track stays",
    };
}
