using System.CommandLine;
using Afp.Audio;
using Afp.Cli.Output;
using Afp.Evaluation.Reports;
using Afp.Recognition.Output;

namespace Afp.Cli.Commands;

internal static class IdentifyCommand
{
    private static readonly Argument<string[]> Paths = OptionKinds.Paths("PATH", "Recordings, folders and lists; - for standard input.");
    private static readonly Option<int?> Top = OptionKinds.Whole("--top", "The most matches for a recording. Default: 1.", 1, 1000);

    public static Command Create()
    {
        var command = new Command("identify", "Name the track in each recording, and the place in it.") { Paths, Top, TagOptions.Where, Options.Threads };
        command.With(PartOptions.All).With(MatchingOptions.All).With(ResultWriter.Options).SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var results = new ResultWriter(given);
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        using var recognizer = new Recognizer(catalog, given.RecognizerOptions() with { Top = given.GetValue(Top) ?? 1, Part = given.Part() });
        List<InputFile> files = [.. AudioFiles.Expand(given.GetRequiredValue(Paths))];

        var rows = new List<string[]>();
        int outcome = ExitCode.Done;
        try
        {
            await ProgressBar.ForEachAsync("Identifying", files.Count, recognizer.IdentifyFilesAsync(files, cancellation), results, result =>
            {
                Report(result, results, rows);
                outcome = Math.Max(outcome, OutcomeOf(result));
            });
        }
        finally
        {
            // What was answered before an interruption is still shown.
            if (rows.Count > 0)
            {
                Terminal.Print(new TextTable(["Recording", "Track", "At", "Confidence", "Tempo", "Pitch"], 2, rows));
            }
        }

        return outcome;
    }

    private static int OutcomeOf(QueryResult result)
    {
        if (result.Error is not null)
        {
            return ExitCode.Failed;
        }

        return result.Matches.Count == 0 ? ExitCode.NoMatch : ExitCode.Done;
    }

    private static void Report(QueryResult result, ResultWriter results, List<string[]> rows)
    {
        if (results.IsJson)
        {
            results.Write(("query", result.Query), ("matches", result.Matches.Select(match => (Field[])[.. Field.Of(match), .. Extras(match)])), ("error", result.Error));
        }
        else if (results.IsCsv)
        {
            // A query without a match still gets its row.
            foreach (Match? match in result.Matches.DefaultIfEmpty())
            {
                results.Write([("query", result.Query), .. Field.Of(match), ("error", result.Error), .. Extras(match)]);
            }
        }
        else if (result.Error is null)
        {
            rows.AddRange(result.Matches.DefaultIfEmpty().Select(match => Row(result.Query, match)));
        }

        if (result.Error is not null)
        {
            Messages.Say(result.Error);
        }
    }

    private static Field[] Extras(Match? match) =>
        [("queryStart", match?.QueryStart.TotalSeconds), ("queryEnd", match?.QueryEnd.TotalSeconds), .. Field.Extras(match?.Track)];

    private static string[] Row(string query, Match? match) =>
        match is null ? [query, "no match", "", "", "", ""] : [query, Terminal.Name(match.Track), .. Terminal.Details(match)];
}
