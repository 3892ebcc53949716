using Afp.Recognition.Judging;
using Afp.Recognition.Searching;
using Afp.Training.Calibrating;

namespace Afp.Training.Commands;

internal static class CalibrateCommand
{
    private const int UsualQueries = 2000;

    private static readonly Argument<string> Model = OptionKinds.Path("MODEL", "The .onnx model, or the folder of its run.");
    private static readonly Option<string?> Output = OptionKinds.Text("--out", "FILE", "Where the calibrated model goes. Default: over MODEL.");
    private static readonly Option<int?> Count = OptionKinds.Whole("--count", $"How many queries to try. Default: {UsualQueries}.", 10, 100_000);

    public static Command Create() =>
        new Command("calibrate", "Fit the acceptance rule to a model's map, and store it in the model.")
            .With([Model, Output, Count, RunOptions.Threads, .. DataOptions.All])
            .Running(RunAsync);

    private static async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        string path = ModelPath(given.GetRequiredValue(Model));
        string target = given.GetValue(Output) ?? path;
        byte[] onnx = OnnxModel.ReadFile(path);
        using Detector detector = UncalibratedDetector.Load(path);
        DataFolders folders = given.Folders();
        List<string> music = [.. folders.Music.SelectMany(folder => AudioFiles.Require(folder, cancellation))];
        OutputFile.Check(target, music);

        var ownMusic = new OwnMusicTrials(music, SoundLibrary.FromFolders(folders.Sounds, cancellation));
        List<TrialSearch> trials = await ownMusic.RunAsync(detector, given.GetValue(Count) ?? UsualQueries, given.ThreadCount(), cancellation);
        AcceptanceRule rule = AcceptanceRule.RawOnly.With(RuleFit.Near(detector.Rule, trials));
        OutputFile.Write(target, RuleStore.WithRule(onnx, rule), music);
        Messages.Say($"done: {target}; {Outcome.Of(trials, rule)}");
    }

    private static string ModelPath(string given) => Directory.Exists(given) ? Path.Join(given, TrainingRun.ModelName) : given;
}
