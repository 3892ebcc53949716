namespace Afp.Cli.Commands;

internal static class IdentifyCommand
{
    private static readonly Argument<string[]> Paths = OptionKinds.Paths("PATH", "Recordings, folders and lists; - for standard input.");
    private static readonly Option<int?> Top = OptionKinds.Whole("--top", "The most matches for a recording. Default: 1.", 1, 1000);

    public static Command Create() =>
        new Command("identify", "Name the track in each recording, and the place in it.")
            .With([Paths, Top, TagOptions.Where, Options.Threads, .. PartOptions.All, .. MatchingOptions.All])
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        using var recognizer = new Recognizer(catalog, given.RecognizerOptions() with { Top = given.GetValue(Top) ?? 1, Part = given.Part() });
        List<InputFile> files = [.. AudioFiles.Expand(given.GetRequiredValue(Paths), CueSheets.None, cancellation)];

        var answers = new Answers(results);
        try
        {
            await ProgressBar.ForEachAsync("Identifying", files.Count, recognizer.IdentifyFilesAsync(files, cancellation), results, answers.Add);
        }
        finally
        {
            // What was answered before an interruption is still shown.
            answers.PrintTable();
        }
    }
}
