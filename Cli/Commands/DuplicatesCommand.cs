using System.CommandLine;
using Afp.Cli.Output;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class DuplicatesCommand
{
    public static Command Create()
    {
        Command command = new Command("duplicates", "Find tracks that share audio: re-encodes, edits and sped-up copies.") { Options.Catalog, Options.Threads }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            using var recognizer = new Recognizer(catalog, new() { Threads = given.ThreadCount() });
            var rows = new List<string[]>();
            await ProgressBar.RunAsync("Comparing", (await catalog.GetStatsAsync(cancellation)).Tracks, async advance =>
            {
                await foreach (List<Duplicate> pairs in recognizer.FindDuplicatesByTrackAsync(cancellation))
                {
                    pairs.ForEach(pair => Report(pair, results, rows));
                    advance();
                }

                return true;
            }, streamsResults: !results.IsForPeople);
            results.Begin(CsvFields(null, null));
            if (rows.Count == 0)
            {
                Terminal.Say("no tracks share audio");
            }
            else if (results.IsForPeople)
            {
                Terminal.Print(new TextTable(["First", "Second", "In the first", "In the second", "Tempo", "Pitch"], 2, rows));
            }
        });
        return command;
    }

    private static Field[] Fields(SharedSpan? span) =>
    [
        ("firstStart", span?.FirstStart.TotalSeconds), ("firstEnd", span?.FirstEnd.TotalSeconds), ("secondStart", span?.SecondStart.TotalSeconds),
        ("secondEnd", span?.SecondEnd.TotalSeconds), ("tempo", span?.Tempo), ("pitch", span?.Pitch),
    ];

    private static Field[] CsvFields(Duplicate? pair, SharedSpan? span) =>
        [("firstId", pair?.First.Id), ("firstPath", pair?.First.Path), ("secondId", pair?.Second.Id), ("secondPath", pair?.Second.Path), .. Fields(span)];

    private static void Report(Duplicate pair, ResultWriter results, List<string[]> rows)
    {
        Field[][] lines = results.IsJson
            ? [[("first", Field.Of(pair.First)), ("second", Field.Of(pair.Second)), ("spans", pair.Spans.Select(Fields))]]
            : [.. pair.Spans.Select(span => CsvFields(pair, span))];
        Array.ForEach(lines, results.Write);
        rows.AddRange(pair.Spans.Select(span => new[]
        {
            pair.First.Path, pair.Second.Path, $"{Terminal.Clock(span.FirstStart)}–{Terminal.Clock(span.FirstEnd)}",
            $"{Terminal.Clock(span.SecondStart)}–{Terminal.Clock(span.SecondEnd)}", $"{span.Tempo:0.000}", $"{span.Pitch:+0.00;-0.00;0.00}",
        }));
    }
}
