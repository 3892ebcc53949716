namespace Afp.Cli.Commands;

internal static class IngestCommand
{
    private static readonly Argument<string[]> Paths = OptionKinds.Paths(
        "PATH", "Audio or video files, folders (searched recursively), .m3u or .txt lists, .csv tables and .cue sheets.");
    private static readonly Option<string[]> Tag = TagOptions.Assignments("--tag", "Give every track this tag. Repeat it for more.");
    private static readonly Option<bool> Cue = OptionKinds.Flag("--cue", "Read the cue sheets in folders and inside files, in place of the files that they cut up.");
    private static readonly Option<bool> Rescan = OptionKinds.Flag("--rescan", "Decode unchanged files too, and renew peaks that an earlier afp stored.");

    public static Command Create()
    {
        var command = new Command("ingest", "Add reference tracks to the catalogue.")
        {
            Paths, Tag, Cue, PartOptions.Stream, Rescan, Options.Catalog, Options.Threads,
        };
        command.With(ResultWriter.Options).SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var results = new ResultWriter(given);
        var options = new TrackOptions { Tags = given.Tags(Tag), Stream = given.GetValue(PartOptions.Stream), ReadsCueSheetsInFolders = given.GetValue(Cue) };
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        await catalog.SayWarningsAsync(cancellation);
        using var recognizer = new Recognizer(catalog, new() { Threads = given.ThreadCount(), Rescan = given.GetValue(Rescan) });
        List<InputFile> files = [.. options.Expand(given.GetRequiredValue(Paths), cancellation)];

        var tally = new Tally();
        try
        {
            await ProgressBar.ForEachAsync("Ingesting", files.Count, recognizer.IngestFilesAsync(files, options, cancellation), results, result =>
            {
                tally.Count(result);
                Report(result, results);
            });
        }
        finally
        {
            // What was stored before an interruption is still said.
            if (results.IsForPeople && tally.Added + tally.Present > 0)
            {
                Terminal.Print(tally.Describe(catalog.Location));
            }
        }

        return tally.Failed > 0 ? ExitCode.Failed : ExitCode.Done;
    }

    private static void Report(IngestResult result, ResultWriter results)
    {
        string status = result switch
        {
            { Track: null } => "failed",
            { IsNew: true } => "added",
            _ => "present",
        };
        results.Write([("file", result.Path), ("status", status), .. Field.Of(result.Track), ("error", result.Error), .. Field.Extras(result.Track), ("warning", result.Warning)]);
        if (result.Error is not null)
        {
            Messages.Say(result.Error);
        }

        if (result.Warning is not null)
        {
            Messages.Say($"warning: {result.Warning}");
        }
    }

    private sealed class Tally
    {
        private TimeSpan _addedLength;

        public int Added { get; private set; }

        public int Present { get; private set; }

        public int Failed { get; private set; }

        public void Count(IngestResult result)
        {
            if (result.Track is null)
            {
                Failed++;
            }
            else if (result.IsNew)
            {
                Added++;
                _addedLength += result.Track.Duration;
            }
            else
            {
                Present++;
            }
        }

        public string Describe(string location)
        {
            string present = Present > 0 ? $"; {Present:N0} already there" : "";
            string failed = Failed > 0 ? $"; {Failed:N0} failed" : "";
            return $"Added {Wording.Count(Added, "track")} ({Wording.Clock(_addedLength)}) to {location}{present}{failed}";
        }
    }
}
