using Afp.Recognition.Judging;
using Afp.Recognition.Searching;
using Afp.Training.Calibrating;

namespace Afp.Training.Commands;

internal static class CalibrateCommand
{
    private const int UsualQueries = 2000;

    public static Command Create()
    {
        Argument<string> model = OptionKinds.Path("MODEL", "The .onnx model, or the folder of its run.");
        Option<string?> output = OptionKinds.Text("--out", "FILE", "Where the calibrated model goes. Default: over MODEL.");
        Option<int?> count = OptionKinds.Whole("--count", $"How many queries to try. Default: {UsualQueries}.", 10, 100_000);
        Option<int?> threads = OptionKinds.Whole("--threads", "Default: all cores.", 1, 1024);
        var data = new DataOptions();
        var command = new Command("calibrate", "Fit the acceptance rule to a model's map, and store it in the model.") { model, output, count, threads };
        data.AddTo(command);
        command.SetAction(async (given, cancellation) =>
        {
            string path = ModelPath(given.GetRequiredValue(model));
            string target = given.GetValue(output) ?? path;
            byte[] onnx = OnnxModel.ReadFile(path);
            using Detector detector = UncalibratedDetector.Load(path);
            DataFolders folders = data.Folders(given);
            List<string> music = [.. folders.Music.SelectMany(folder => AudioFiles.Require(folder, cancellation))];
            OutputFile.Check(target, music);

            var ownMusic = new OwnMusicTrials(music, SoundLibrary.FromFolders(folders.Sounds));
            List<TrialSearch> trials = await ownMusic.RunAsync(detector, given.GetValue(count) ?? UsualQueries, given.GetValue(threads) ?? Environment.ProcessorCount, cancellation);
            AcceptanceRule rule = AcceptanceRule.RawOnly.With(RuleFit.Near(detector.Rule, trials));
            OutputFile.Write(target, RuleStore.WithRule(onnx, rule), music);
            Messages.Say($"done: {target}; {Outcome.Of(trials, rule)}");
        });
        return command;
    }

    private static string ModelPath(string given) => Directory.Exists(given) ? Path.Join(given, TrainingRun.ModelName) : given;
}
