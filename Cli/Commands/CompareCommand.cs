namespace Afp.Cli.Commands;

internal static class CompareCommand
{
    private const int DriftDecimals = 11;

    private static readonly Argument<string> First = OptionKinds.Path("A", "A recording.");
    private static readonly Argument<string> Second = OptionKinds.Path("B", "Another.");

    public static Command Create() =>
        new Command("compare", "Find what two files share, and how they lie against each other. It needs no catalogue.")
            .With(First, Second)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        string first = given.GetRequiredValue(First);
        string second = given.GetRequiredValue(Second);
        if (first == AudioFiles.StandardInput && second == AudioFiles.StandardInput)
        {
            throw new UsageException("only one of the two can be standard input");
        }

        Duplicate pair = await Comparison.CompareAsync(first, second, cancellation);
        Write(pair, results);
        if (pair.Spans.Count == 0)
        {
            Messages.Say("the files share no audio");
            results.Note(ExitCode.NoMatch);
            return;
        }

        results.Show(new TextTable([.. Pairs.Headers, "Lag, s", "Drift, ppm"], 0, [.. pair.Spans.Select(Row)]));
        results.Show($"{pair.FirstShare:0%} of the first and {pair.SecondShare:0%} of the second are shared. Time t in the first is t + lag + drift·t in the second.");
    }

    private static void Write(Duplicate pair, ResultWriter results)
    {
        Field[] names = [("first", pair.First.Path), ("second", pair.Second.Path)];
        Field[] CsvFields(SharedSpan? span) => [.. names, .. Fields(span), .. Pairs.Shares(pair)];
        if (results.IsJson)
        {
            results.Write([.. names, ("spans", pair.Spans.Select(Fields)), .. Pairs.Shares(pair)]);
            return;
        }

        results.Begin(CsvFields(null));
        results.WriteAll(pair.Spans.Select(CsvFields));
    }

    private static Field[] Fields(SharedSpan? span) =>
        [.. Pairs.Fields(span), ("lag", span?.Lag.TotalSeconds), ("drift", span is null ? null : Math.Round((decimal)span.Drift, DriftDecimals))];

    private static string[] Row(SharedSpan span) => [.. Pairs.Cells(span), $"{span.Lag.TotalSeconds:+0.0000;-0.0000;0.0000}", $"{1e6 * span.Drift:+0.00;-0.00;0.00}"];
}
