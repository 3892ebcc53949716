using Afp.Recognition.Judging;
using Afp.Recognition.Searching;
using Afp.Training.Calibrating;

namespace Afp.Training.Commands;

internal static class RefitCommand
{
    private static readonly Argument<string> Rule = OptionKinds.Path("RULE", "The file for the weights of the raw map.");
    private static readonly Argument<string> Model = OptionKinds.Path("MODEL", "The detector, which gets the weights of its own map.");
    private static readonly Argument<string> Usual = OptionKinds.Path("CATALOG", "A catalogue with the sets' tracks.");
    private static readonly Argument<string> Large = OptionKinds.Path("LARGE", "The same with about a thousand hours more.");
    private static readonly Argument<string> Songs = OptionKinds.Path("SONGS", "A folder of other music, with no two copies of one recording.");
    private static readonly Argument<string[]> Sets = OptionKinds.Paths("SET", "Folders with catalog/, queries and truth.csv.");

    public static Command Create() =>
        new Command("refit", "Fit the whole acceptance rule anew, as it is shipped.")
            .With(Rule, Model, Usual, Large, Songs, Sets)
            .Running(RunAsync);

    private static async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        string modelPath = given.GetRequiredValue(Model);
        byte[] model = OnnxModel.ReadFile(modelPath);
        using Detector detector = UncalibratedDetector.Load(modelPath);
        await using Catalog usual = await Catalog.OpenAsync(given.GetRequiredValue(Usual), cancellation);
        await using Catalog large = await Catalog.OpenAsync(given.GetRequiredValue(Large), cancellation);
        LabelledSet[] sets = Array.ConvertAll(given.GetRequiredValue(Sets), folder => new LabelledSet(folder));
        List<string> songs = AudioFiles.Require(given.GetRequiredValue(Songs), cancellation);

        var refit = new Refit(usual, large, sets, songs, Environment.ProcessorCount, cancellation);
        List<TrialSearch> withDetector = await refit.RunAsync(detector);
        List<TrialSearch> withoutDetector = await refit.RunAsync(detector: null);
        AcceptanceRule rule = RuleFit.To(withDetector, withoutDetector);

        OutputFile.Write(given.GetRequiredValue(Rule), RuleFile.ToJson(rule.Part(hasLearnedMap: false)), usual.Location, large.Location);
        OutputFile.Write(modelPath, RuleStore.WithRule(model, rule), usual.Location, large.Location);
        Messages.Say($"with the detector {Outcome.Of(withDetector, rule)}");
        Messages.Say($"without the detector {Outcome.Of(withoutDetector, rule)}");
    }
}
