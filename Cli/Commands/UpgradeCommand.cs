namespace Afp.Cli.Commands;

internal static class UpgradeCommand
{
    public static Command Create() =>
        new Command("upgrade", "Add to a catalogue of an earlier afp what makes searches start at once. It needs no audio.")
            .With(Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        int tracks = await ProgressBar.ByShareAsync("Upgrading", isSlow: true, progress => catalog.UpgradeAsync(progress, cancellation));
        CatalogStats stats = await catalog.GetStatsAsync(cancellation);

        results.Write(("upgraded", tracks));
        results.Show(tracks > 0
            ? $"Upgraded {Wording.Count(tracks, "track")} in {catalog.Location}"
            : $"Nothing to upgrade: {catalog.Location} has {Wording.Count(stats.Tracks, "track")}");
    }
}
