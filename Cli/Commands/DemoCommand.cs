using Afp.Evaluation;

namespace Afp.Cli.Commands;

internal static class DemoCommand
{
    private static readonly Argument<string?> Music =
        new("MUSIC_DIR") { Description = "Your own music; the first 50 tracks are used. Default: generated music.", Arity = ArgumentArity.ZeroOrOne };

    public static Command Create() =>
        new Command("demo", "Ingest, degrade and identify some music, in a temporary catalogue.")
            .With(Music)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        List<DemoQuery> queries = await Demo.RunAsync(given.GetValue(Music), Messages.Logger, cancellation);
        queries.ForEach(query => results.Write([("recording", query.Recording), ("expected", query.Truth?.Title), ("right", query.IsRight), .. Field.Of(query.Answer)]));
        results.Show(new TextTable(["Recording", "Answer", "", "At", "Confidence", "Tempo", "Pitch"], 3, queries.ConvertAll(Row)));
        results.Show($"{queries.Count(query => query.IsRight)} of {queries.Count} right. Next: afp ingest MUSIC_DIR, then afp identify RECORDING");
    }

    private static string[] Row(DemoQuery query) => query.Answer is { } match
        ? [query.Recording, Wording.Name(match.Track), query.IsRight ? "right" : "wrong", .. Terminal.Details(match)]
        : [query.Recording, "no match", query.IsRight ? "right" : "missed", "", "", "", ""];
}
