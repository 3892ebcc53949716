using System.CommandLine;
using Afp.Cli.Output;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class DuplicatesCommand
{
    public static Command Create()
    {
        var command = new Command("duplicates", "Find tracks that share audio: copies, re-encodes, edits and sped-up versions.") { Options.Catalog, Options.Threads };
        command.With(ResultWriter.Options).SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var results = new ResultWriter(given);
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        using var recognizer = new Recognizer(catalog, new() { Threads = given.ThreadCount() });
        CatalogStats stats = await catalog.GetStatsAsync(cancellation);

        List<Duplicate> pairs = await ProgressBar.RunAsync("Comparing", stats.Tracks, advance => recognizer.ListDuplicatesAsync(advance, cancellation));
        pairs.ForEach(pair => Write(pair, results));
        if (pairs.Count == 0)
        {
            results.Begin(CsvFields(null, null));
            Messages.Say("no tracks share audio");
        }
        else if (results.IsForPeople)
        {
            List<string[]> rows = [.. pairs.SelectMany(pair => pair.Spans.Select(span => Row(pair, span)))];
            Terminal.Print(new TextTable(["First", "Second", "In the first", "In the second", "Tempo", "Pitch"], 2, rows));
        }
    }

    private static void Write(Duplicate pair, ResultWriter results)
    {
        if (results.IsJson)
        {
            results.Write(("first", Field.Whole(pair.First)), ("second", Field.Whole(pair.Second)), ("spans", pair.Spans.Select(Fields)));
            return;
        }

        foreach (SharedSpan span in pair.Spans)
        {
            results.Write(CsvFields(pair, span));
        }
    }

    private static Field[] Fields(SharedSpan? span) =>
    [
        ("firstStart", span?.FirstStart.TotalSeconds), ("firstEnd", span?.FirstEnd.TotalSeconds),
        ("secondStart", span?.SecondStart.TotalSeconds), ("secondEnd", span?.SecondEnd.TotalSeconds),
        ("tempo", span?.Tempo), ("pitch", span?.Pitch),
    ];

    private static Field[] CsvFields(Duplicate? pair, SharedSpan? span) =>
        [("firstId", pair?.First.Id), ("firstPath", pair?.First.Path), ("secondId", pair?.Second.Id), ("secondPath", pair?.Second.Path), .. Fields(span)];

    private static string[] Row(Duplicate pair, SharedSpan span) =>
    [
        pair.First.Path,
        pair.Second.Path,
        $"{Terminal.Clock(span.FirstStart)}–{Terminal.Clock(span.FirstEnd)}",
        $"{Terminal.Clock(span.SecondStart)}–{Terminal.Clock(span.SecondEnd)}",
        $"{span.Tempo:0.000}",
        $"{span.Pitch:+0.00;-0.00;0.00}",
    ];
}
