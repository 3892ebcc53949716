using Afp.Evaluation;

namespace Afp.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create()
    {
        var music = new Argument<string?>("MUSIC_DIR") { Description = "Your own music; the first 50 tracks are used. Default: generated music.", Arity = ArgumentArity.ZeroOrOne };
        Command command = new Command("demo", "Ingest, degrade and identify some music, in a temporary catalogue.") { music }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            List<DemoQuery> queries = await Demo.RunAsync(given.GetValue(music), Messages.Logger, cancellation);
            queries.ForEach(query => results.Write([("recording", query.Recording), ("expected", query.Truth?.Title), ("right", query.IsRight), .. Field.Of(query.Answer)]));
            if (results.IsForPeople)
            {
                Terminal.Print(new TextTable(["Recording", "Answer", "", "At", "Confidence", "Tempo", "Pitch"], 3, queries.ConvertAll(Row)));
                Terminal.Print($"{queries.Count(query => query.IsRight)} of {queries.Count} right. Next: afp ingest MUSIC_DIR, then afp identify RECORDING");
            }
        });
        return command;
    }

    private static string[] Row(DemoQuery query) => query.Answer is { } match
        ? [query.Recording, Wording.Name(match.Track), query.IsRight ? "right" : "wrong", .. Terminal.Details(match)]
        : [query.Recording, "no match", query.IsRight ? "right" : "missed", "", "", "", ""];
}
