using Afp.Augment;
using Afp.Denoiser.Restoration;
using Afp.Evaluation.Experiments;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class EvaluateAudioCommand
{
    private static readonly Option<string[]> Method = new("--method")
    {
        Description = $"{string.Join(", ", Methods.All)}; may be repeated. Default: all but the last two, which are slow.",
        HelpName = "NAME",
    };

    private static readonly Option<string[]> Preset = new("--preset", "--chain") { Description = $"{SoundOptions.PresetHelp}; may be repeated. Default: noise alone.", HelpName = "NAME" };

    public static Command Create() =>
        new Command("audio", "How much each method of afp denoise improves music in noise, at 5 dB SNR unless --snr or --preset says otherwise.")
            .With([Method, Preset, MatchingOptions.Model, VocoderOptions.Vocoder, VocoderOptions.Model, .. EvaluateCommand.Basics, .. SoundOptions.All])
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        string[] presets = given.GetValue(Preset) ?? [];
        bool isNoiseAlone = presets.Length == 0;
        string[] methods = ChosenMethods(given, hasReference: isNoiseAlone);
        List<Condition> conditions = isNoiseAlone ? AddedNoise(given) : given.Conditions(presets.Select(Presets.Find));
        if (given.GetValue(EvaluateCommand.Seconds) is { Length: > 1 })
        {
            throw new UsageException("give --seconds once");
        }

        RestorationOptions options = Options(given, methods);
        Trial trial = given.Trial(cancellation);
        List<AudioRow> rows = await ProgressBar.RunAsync("Cleaning", conditions.Count * trial.Count,
            advance => AudioExperiment.RunAsync(trial with { Progress = advance }, methods, conditions, options));
        rows.ForEach(row => results.Write(Fields(row)));
        results.Show(Tables.OfAudio(rows));

        if (!isNoiseAlone)
        {
            SoundOptions.SayWhatWasGenerated(trial.Sounds);
        }
        else if (trial.Sounds[SoundKind.Noise].IsGenerated)
        {
            Messages.Say("used generated white noise; for real noise give --noise");
        }
    }

    private static RestorationOptions Options(ParseResult given, string[] methods)
    {
        string? modelPath = given.GetValue(MatchingOptions.Model);
        if (modelPath is not null && methods.Count(Methods.WithModels.Contains) != 1)
        {
            throw new UsageException($"--model needs just one --method of {string.Join(", ", Methods.WithModels)}");
        }

        if (given.GetValue(VocoderOptions.Vocoder) is not null && !methods.Contains(Methods.Mel2Mel))
        {
            throw new UsageException("--vocoder needs --method mel2mel");
        }

        return new RestorationOptions { ModelPath = modelPath, Seed = given.Seed() }.WithVocoder(given);
    }

    private static string[] ChosenMethods(ParseResult given, bool hasReference)
    {
        string[] named = given.GetValue(Method) ?? [];
        if (!hasReference && named.Contains(Methods.Lms))
        {
            throw new UsageException("lms needs a recording of the noise, which --preset does not make");
        }

        IEnumerable<string> chosen = named.Length > 0 ? named : Methods.Filters.Where(method => hasReference || method != Methods.Lms);
        return [.. chosen.Prepend(AudioFrontEnd.None).Distinct()];
    }

    private static List<Condition> AddedNoise(ParseResult given)
    {
        double[] snrsDb = given.GetValue(EvaluateCommand.Snr) is { Length: > 0 } chosen ? chosen : [5];
        double seconds = given.GetValue(EvaluateCommand.Seconds) is [var first, ..] ? first : 10;
        return [.. snrsDb.Select(snrDb => AudioExperiment.AddedNoise(snrDb, seconds))];
    }

    private static Field[] Fields(AudioRow row) =>
    [
        ("method", row.Method),
        ("snr", row.SnrDb),
        ("clips", row.Clips),
        ("snrGain", Math.Round(row.Mean.SnrGainDb, 2)),
        ("siSdr", Math.Round(row.Mean.SiSdrDb, 2)),
        .. EvaluateCommand.WithInterval("siSdrGain", row.SiSdrGainDb),
        ("melStft", Math.Round(row.Mean.MelDistance, 4)),
        ("fwSnrSeg", Math.Round(row.Mean.WeightedSegmentalSnrDb, 2)),
        ("mrs", Math.Round(row.Mean.MultiResolutionDistance, 4)),
        ("l1", Math.Round(row.Mean.L1Distance, 4)),
        ("preset", row.Preset),
    ];
}
