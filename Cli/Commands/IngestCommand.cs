namespace Afp.Cli.Commands;

internal static class IngestCommand
{
    private const string Added = "added";
    private const string Present = "present";
    private const string Failed = "failed";

    private static readonly Argument<string[]> Paths = OptionKinds.Paths(
        "PATH", "Audio or video files, folders (searched recursively), .m3u or .txt lists, .csv tables and .cue sheets.");
    private static readonly Option<string[]> Tag = TagOptions.Assignments("--tag", "Give every track this tag. Repeat it for more.");
    private static readonly Option<bool> Cue = OptionKinds.Flag("--cue", "Read the cue sheets in folders and inside files, in place of the files that they cut up.");
    private static readonly Option<bool> Rescan = OptionKinds.Flag("--rescan", "Decode unchanged files too, and renew peaks that an earlier afp stored.");

    public static Command Create() =>
        new Command("ingest", "Add reference tracks to the catalogue.")
            .With(Paths, Tag, Cue, PartOptions.Stream, Rescan, Options.Catalog, Options.Threads)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        var options = new TrackOptions { Tags = given.Tags(Tag), Stream = given.GetValue(PartOptions.Stream), ReadsCueSheetsInFolders = given.GetValue(Cue) };
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        await catalog.SayWarningsAsync(cancellation);
        using var recognizer = new Recognizer(catalog, new() { Threads = given.ThreadCount(), Rescan = given.GetValue(Rescan) });
        List<InputFile> files = [.. options.Expand(given.GetRequiredValue(Paths), cancellation)];

        var statuses = new List<string>();
        TimeSpan addedLength = TimeSpan.Zero;
        try
        {
            await ProgressBar.ForEachAsync("Ingesting", files.Count, recognizer.IngestFilesAsync(files, options, cancellation), results, result =>
            {
                statuses.Add(StatusOf(result));
                addedLength += result.IsNew ? result.Track!.Duration : TimeSpan.Zero;
                Report(result, results);
            });
        }
        finally
        {
            // What was stored before an interruption is still said.
            if (statuses.Exists(status => status != Failed))
            {
                results.Show(Summary(statuses, addedLength, catalog.Location));
            }
        }
    }

    private static string StatusOf(IngestResult result) => result switch
    {
        { Track: null } => Failed,
        { IsNew: true } => Added,
        _ => Present,
    };

    private static void Report(IngestResult result, ResultWriter results)
    {
        Field[] fields = [("file", result.Path), ("status", StatusOf(result)), .. Field.Of(result.Track), ("error", result.Error)];
        results.Write([.. fields, .. Field.Extras(result.Track), ("warning", result.Warning)]);
        results.Fail(result.Error);
        if (result.Warning is not null)
        {
            Messages.Say($"warning: {result.Warning}");
        }
    }

    private static string Summary(List<string> statuses, TimeSpan addedLength, string location)
    {
        string added = Wording.Count(statuses.Count(Added.Equals), "track");
        string others = Wording.Also(statuses.Count(Present.Equals), "already there") + Wording.Also(statuses.Count(Failed.Equals), "failed");
        return $"Added {added} ({Wording.Clock(addedLength)}) to {location}{others}";
    }
}
