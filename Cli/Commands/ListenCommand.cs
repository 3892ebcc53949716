namespace Afp.Cli.Commands;

internal static class ListenCommand
{
    private static readonly Option<TimeSpan?> Duration = OptionKinds.Time("--duration", "Give up after this long; seconds or [h:]m:s. Default: 30.");

    public static Command Create() =>
        new Command("listen", "Name the track that the microphone hears, as soon as that is sure.")
            .With([Duration, TagOptions.Where, .. MatchingOptions.All])
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        var answers = new Answers(results);
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        using var recognizer = new Recognizer(catalog, given.RecognizerOptions());
        IReadOnlyList<Match> matches = await recognizer.ListenAsync(given.GetValue(Duration), cancellation);
        answers.Add(new QueryResult(Microphone.Name, matches, Error: null));
        answers.PrintTable();
    }
}
