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

    public static Command Create() =>
        new Command("augment", "Degrade audio as rooms, noise and phones do. --json and --csv log the drawn values.")
            .With([Input, Output, Preset, .. SoundOptions.All])
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        SoundLibrary sounds = given.Sounds(cancellation);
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
        if (written > 0)
        {
            string what = jobs.Count == 1 ? jobs[0].Output : $"{Wording.Count(written, "file")} to {given.GetValue(Output)}";
            results.Show($"Wrote {what}");
        }
    }

    private static void Report(AugmentedFile file, ResultWriter results)
    {
        object drawn = results.IsJson
            ? file.Drawn.Select(value => new Field[] { ("step", value.Step), ("name", value.Name), ("value", value.Value) })
            : file.Drawn.Select(value => $"{value.Step}.{value.Name}={value.Value}");
        results.Write(("input", file.Input), ("output", file.Output), ("preset", file.Preset), ("drawn", drawn), ("error", file.Error));
        results.Fail(file.Error);
    }
}
