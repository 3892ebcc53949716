namespace Afp.Cli.Commands;

internal static class DuplicatesCommand
{
    public static Command Create() =>
        new Command("duplicates", "Find tracks that share audio: copies, re-encodes, edits and sped-up versions.")
            .With(TagOptions.Where, Options.Catalog, Options.Threads)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        using var recognizer = new Recognizer(catalog, new() { Threads = given.ThreadCount(), Where = given.Filter() });
        int tracks = await catalog.ListAsync(given.Filter(), cancellation).CountAsync(cancellation);

        List<Duplicate> pairs = await ProgressBar.RunAsync("Comparing", tracks, advance => recognizer.ListDuplicatesAsync(advance, cancellation));
        pairs.ForEach(pair => Write(pair, results));
        if (pairs.Count == 0)
        {
            results.Begin(CsvFields(null, null));
            Messages.Say("no tracks share audio");
        }

        List<string[]> rows = [.. pairs.SelectMany(pair => pair.Spans.Select(span => Row(pair, span)))];
        results.Show(new TextTable(["First", "Second", "Shared", .. Pairs.Headers], 2, rows));
    }

    private static void Write(Duplicate pair, ResultWriter results)
    {
        if (results.IsJson)
        {
            results.Write([("first", Field.Whole(pair.First)), ("second", Field.Whole(pair.Second)), ("spans", pair.Spans.Select(Pairs.Fields)), .. Pairs.Shares(pair)]);
            return;
        }

        foreach (SharedSpan span in pair.Spans)
        {
            results.Write(CsvFields(pair, span));
        }
    }

    private static Field[] CsvFields(Duplicate? pair, SharedSpan? span) =>
    [
        ("firstId", pair?.First.Id), ("firstPath", pair?.First.Path), ("secondId", pair?.Second.Id), ("secondPath", pair?.Second.Path),
        .. Pairs.Fields(span), .. Pairs.Shares(pair),
    ];

    private static string[] Row(Duplicate pair, SharedSpan span) =>
        [pair.First.Path, pair.Second.Path, $"{pair.FirstShare:0%}, {pair.SecondShare:0%}", .. Pairs.Cells(span)];
}
