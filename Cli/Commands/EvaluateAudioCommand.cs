using System.CommandLine;
using Afp.Augment;
using Afp.Cli.Output;
using Afp.Evaluation.Experiments;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Reports;
using Afp.Restoration;

namespace Afp.Cli.Commands;

internal static class EvaluateAudioCommand
{
    public static Command Create()
    {
        var method = new Option<string[]>("--method") { Description = $"{string.Join(", ", Methods.All)}; may be repeated. Default: all.", HelpName = "NAME" };
        Command command = new Command("audio", "How much each method of afp denoise improves music in noise, at 5 dB SNR unless --snr says otherwise.") { method }
            .With([.. EvaluateCommand.Basics, .. SoundOptions.NoiseOnly]);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            Trial trial = given.Trial(cancellation);
            string[] methods = [.. (given.GetValue(method) is { Length: > 0 } named ? named : Methods.All).Prepend(AudioFrontEnd.None).Distinct()];
            double[] ratios = given.GetValue(EvaluateCommand.Snr) is { Length: > 0 } chosen ? chosen : [5];
            double seconds = given.GetValue(EvaluateCommand.Seconds) switch { [var one] => one, [_, ..] => throw new UsageException("give --seconds once"), _ => 10 };
            List<AudioRow> rows = await ProgressBar.RunAsync("Cleaning", ratios.Length * trial.Count, advance => AudioExperiment.RunAsync(trial with { Progress = advance }, methods, ratios, seconds));
            rows.ForEach(row => results.Write(
            [
                ("method", row.Method), ("snr", row.SnrDb), ("clips", row.Clips), ("snrGain", Math.Round(row.SnrGainDb, 2)), ("siSdr", Math.Round(row.SiSdrDb, 2)),
                .. EvaluateCommand.WithInterval("siSdrGain", row.SiSdrGainDb), ("melStft", Math.Round(row.MelDistance, 4)), ("fwSnrSeg", Math.Round(row.WeightedSegmentalSnrDb, 2)),
            ]));
            if (results.IsForPeople)
            {
                Terminal.Print(TextTable.OfAudio(rows));
            }

            if (trial.Sounds[SoundKind.Noise].IsGenerated)
            {
                Messages.Say("used generated white noise; for real noise give --noise");
            }
        });
        return command;
    }
}
