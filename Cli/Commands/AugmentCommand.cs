using Afp.Augment;
using Afp.Recognition;

namespace Afp.Cli.Commands;

internal static class AugmentCommand
{
    private static readonly Argument<string> Input = OptionKinds.Path("IN", "A file or a folder.");
    private static readonly Argument<string> Output = OptionKinds.Path("OUT", "A .wav, .flac or .mp3 file; for a folder, a folder.");
    private static readonly Option<string> Preset = new("--preset", "--chain")
    {
        Description = $"{SoundOptions.PresetHelp}.",
        HelpName = "NAME",
        DefaultValueFactory = _ => Presets.Phone.Name,
    };

    public static Command Create()
    {
        var command = new Command("augment", "Degrade audio as rooms, noise and phones do. --json and --csv log the drawn values.") { Input, Output, Preset };
        command.With(SoundOptions.All).With(ResultWriter.Options).SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var results = new ResultWriter(given);
        SoundLibrary sounds = given.Sounds();
        var augmenter = new FileAugmenter(Presets.Find(given.GetRequiredValue(Preset)), sounds, given.Seed());
        var jobs = augmenter.Plan(given.GetRequiredValue(Input), given.GetRequiredValue(Output), cancellation);
        IAsyncEnumerable<AugmentedFile> files = InOrder.MapAsync(
            jobs, given.ThreadCount(), (job, token) => Task.FromResult(augmenter.Run(job.Input, job.Output, job.SeedName, token)), cancellation);

        int written = 0;
        await ProgressBar.ForEachAsync("Degrading", jobs.Count, files, results, file =>
        {
            Report(file, results);
            written += file.Error is null ? 1 : 0;
        });

        SoundOptions.SayWhatWasGenerated(sounds);
        if (results.IsForPeople && written > 0)
        {
            string what = jobs.Count == 1 ? jobs[0].Output : $"{Wording.Count(written, "file")} to {given.GetValue(Output)}";
            Terminal.Print($"Wrote {what}");
        }

        return written == jobs.Count ? ExitCode.Done : ExitCode.Failed;
    }

    private static void Report(AugmentedFile file, ResultWriter results)
    {
        object drawn = results.IsJson
            ? file.Drawn.Select(value => new Field[] { ("step", value.Step), ("name", value.Name), ("value", value.Value) })
            : file.Drawn.Select(value => $"{value.Step}.{value.Name}={value.Value}");
        results.Write(("input", file.Input), ("output", file.Output), ("preset", file.Preset), ("drawn", drawn), ("error", file.Error));
        if (file.Error is not null)
        {
            Messages.Say(file.Error);
        }
    }
}
