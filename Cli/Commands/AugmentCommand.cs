using System.CommandLine;
using Afp.Augment;
using Afp.Cli.Output;
using Afp.Recognition;

namespace Afp.Cli.Commands;

internal static class AugmentCommand
{
    public static Command Create()
    {
        Argument<string> input = Options.Path("IN", "A file or a folder."), output = Options.Path("OUT", "A .wav, .flac or .mp3 file; for a folder, a folder.");
        var preset = new Option<string>("--preset", "--chain") { Description = $"{SoundOptions.PresetHelp}.", HelpName = "NAME", DefaultValueFactory = _ => Presets.Phone.Name };
        Command command = new Command("augment", "Degrade audio as rooms, noise and phones do. --json and --csv log the drawn values.") { input, output, preset }
            .With([.. SoundOptions.All, .. ResultWriter.Options]);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            SoundLibrary sounds = given.Sounds();
            var augmenter = new FileAugmenter(Presets.Find(given.GetRequiredValue(preset)), sounds, given.Seed());
            var plan = augmenter.Plan(given.GetRequiredValue(input), given.GetRequiredValue(output));
            int written = await ProgressBar.RunAsync("Degrading", plan.Count, advance => InOrder
                .MapAsync(plan, given.ThreadCount(), (job, token) => Task.FromResult(augmenter.Run(job.Input, job.Output, job.SeedName, token)), cancellation)
                .CountAsync(file => Report(file, results, advance), cancellation).AsTask(), streamsResults: !results.IsForPeople);
            SoundOptions.SayWhatWasGenerated(sounds);
            if (results.IsForPeople && written > 0)
            {
                Terminal.Print($"Wrote {(plan.Count == 1 ? plan[0].Output : $"{Terminal.Count(written, "file")} to {given.GetValue(output)}")}");
            }

            return written == plan.Count ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static bool Report(AugmentedFile file, ResultWriter results, Action advance)
    {
        object drawn = results.IsJson
            ? file.Drawn.Select(value => new Field[] { ("step", value.Step), ("name", value.Name), ("value", value.Value) })
            : file.Drawn.Select(value => $"{value.Step}.{value.Name}={value.Value}");
        results.Write(("input", file.Input), ("output", file.Output), ("preset", file.Preset), ("drawn", drawn), ("error", file.Error));
        if (file.Error is not null)
        {
            Terminal.Say(file.Error);
        }

        advance();
        return file.Error is null;
    }
}
