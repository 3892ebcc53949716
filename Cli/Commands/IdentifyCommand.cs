using System.CommandLine;
using Afp.Audio;
using Afp.Cli.Output;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class IdentifyCommand
{
    public static Command Create()
    {
        Argument<string[]> paths = Options.Paths("PATH", "Recordings, folders and lists; - for standard input.");
        Option<double?> top = Options.Whole("--top", "The most matches for a recording. Default: 1.", 1, 1000);
        Command command = new Command("identify", "Name the track in each recording, and the place in it.") { paths, top, Options.Threads }.With([.. MatchingOptions.All, .. ResultWriter.Options]);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            using var recognizer = new Recognizer(catalog, given.RecognizerOptions() with { Top = (int?)given.GetValue(top) ?? 1 });
            List<InputFile> files = [.. AudioFiles.Expand(given.GetRequiredValue(paths))];
            var rows = new List<string[]>();
            try
            {
                return await ProgressBar.RunAsync("Identifying", files.Count, async advance =>
                {
                    int outcome = ExitCode.Done;
                    await foreach (QueryResult result in recognizer.IdentifyFilesAsync(files, cancellation))
                    {
                        outcome = Math.Max(outcome, Report(result, results, rows));
                        advance();
                    }

                    return outcome;
                }, streamsResults: !results.IsForPeople);
            }
            finally
            {
                if (rows.Count > 0)
                {
                    PrintTable(rows);
                }
            }
        });
        return command;
    }

    private static void PrintTable(List<string[]> rows) => Terminal.Print(new TextTable(["Recording", "Track", "At", "Confidence", "Tempo", "Pitch"], 2, rows));

    private static int Report(QueryResult result, ResultWriter results, List<string[]> rows)
    {
        if (results.IsJson)
        {
            results.Write(("query", result.Query), ("matches", result.Matches.Select(Field.Of)), ("error", result.Error));
        }

        foreach (Match? match in results.IsJson ? [] : result.Matches.DefaultIfEmpty())
        {
            results.Write([("query", result.Query), .. Field.Of(match), ("error", result.Error)]);
            if (results.IsForPeople && result.Error is null)
            {
                rows.Add(match is null ? [result.Query, "no match", "", "", "", ""] : [result.Query, Terminal.Name(match.Track), .. Terminal.Details(match)]);
            }
        }

        if (result.Error is not null)
        {
            Terminal.Say(result.Error);
        }

        return result.Error is not null ? ExitCode.Failed : result.Matches.Count == 0 ? ExitCode.NoMatch : ExitCode.Done;
    }
}
