using Afp.Augment;
using Afp.Evaluation.Experiments;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

/// <summary><c>afp evaluate</c>, and the options that its subcommands share.</summary>
internal static class EvaluateCommand
{
    private static readonly Option<string[]> Preset = new("--preset", "--chain") { Description = $"{SoundOptions.PresetHelp}; may be repeated. Default: those up to phone.", HelpName = "NAME" };
    private static readonly Option<string[]> FrontEnd = new("--front-end") { Description = $"{string.Join(", ", FrontEndList.Names)}; may be repeated. Default: all.", HelpName = "NAME" };
    private static readonly Option<string[]> Model = new("--model") { Description = "A model made with afp-train, as a further row; may be repeated.", HelpName = "FILE" };
    private static readonly Option<int?> Count = OptionKinds.Whole("--count", "Clips for each row. Default: 50.", 1, 100_000);
    private static readonly Option<string?> Report = OptionKinds.Text("--report", "FILE.html", "Also write a page with tables and plots.");

    public static Option<string?> Music { get; } = OptionKinds.Text("--music", "DIR", "Clean music.");

    public static Option<double[]> Snr { get; } = OptionKinds.Numbers("--snr", "Hold the noise at each of these ratios in turn, in dB.", -60, 120);

    public static Option<double[]> Seconds { get; } = OptionKinds.Numbers("--seconds", "The length of the clips. Default: 10.", 0.5, 120);

    public static Option[] Basics => [Music, Count, Snr, Seconds];

    public static Option[] All => [.. Basics, .. SoundOptions.All, Preset, FrontEnd, Model, MatchingOptions.Device, Report];

    public static Command Create() => new("evaluate", "Measure how peaks, identification and sound survive degradation.")
    {
        EvaluatePeaksCommand.Create(), EvaluateIdentifyCommand.Create(), EvaluateAudioCommand.Create(),
    };

    public static Trial Trial(this ParseResult given, CancellationToken cancellation)
    {
        List<string> music = Evaluation.Experiments.Trial.ReadableMusic(given.GetValue(Music) ?? throw new UsageException("--music DIR is required"), Messages.Logger, cancellation);
        return new(music, given.Sounds(cancellation), given.GetValue(Count) ?? 50, given.Seed(), cancellation) { Threads = given.ThreadCount() };
    }

    public static List<Condition> Conditions(this ParseResult given) =>
        given.Conditions(given.GetValue(Preset) is { Length: > 0 } names ? names.Select(Presets.Find) : Presets.Usual);

    /// <summary>Each chain at each <c>--snr</c> and <c>--seconds</c>.</summary>
    public static List<Condition> Conditions(this ParseResult given, IEnumerable<Chain> chains) =>
    [
        .. from chain in chains.Distinct()
           from snrDb in given.GetValue(Snr) is { Length: > 0 } ratios && chain.AddsNoise() ? ratios.Cast<double?>() : [null]
           from seconds in given.GetValue(Seconds) is { Length: > 0 } lengths ? lengths : [10]
           select new Condition(chain, seconds, snrDb),
    ];

    public static FrontEndList FrontEnds(this ParseResult given, bool isPeaks)
    {
        // When identifying, unet is the detector too.
        IEnumerable<string> all = FrontEndList.Names.Where(name => isPeaks || name != UNetFrontEnd.Detector);
        return new(given.GetValue(FrontEnd) is { Length: > 0 } names ? names : all, given.GetValue(Model) ?? [], given.ComputeDevice(), Messages.Logger);
    }

    /// <summary>Opened before the work, so that a path that cannot be written fails at once.</summary>
    public static OutputFile? ReportFile(this ParseResult given, IEnumerable<string> inputs) =>
        given.GetValue(Report) is { } path ? new OutputFile(path, [.. inputs, .. given.GetValue(Model) ?? [], .. given.GetValue(Preset) ?? []]) : null;

    /// <summary>Runs an experiment, prints its rows, and then adds whatever else a report needs.</summary>
    public static async Task RunAsync(ParseResult given, ResultWriter results, bool isPeaks, CancellationToken cancellation)
    {
        List<Condition> conditions = given.Conditions();
        using FrontEndList frontEnds = given.FrontEnds(isPeaks);
        Trial trial = given.Trial(cancellation);
        using OutputFile? page = given.ReportFile([.. trial.Music, .. trial.Sounds.Paths]);
        IdentifyExperiment? experiment = !isPeaks || (page is not null && trial.Music.Count > 1) ? await IdentifyExperiment.StartAsync(trial) : null;
        List<PeakRow>? peaks = !isPeaks ? null : await ProgressBar.RunAsync("Comparing peaks", conditions.Count * trial.Count,
            advance => PeakExperiment.RunAsync(trial with { Progress = advance }, conditions, frontEnds));
        List<IdentifyRow>? answers = isPeaks ? null : await ProgressBar.RunAsync("Identifying", conditions.Count * IdentifyExperiment.ClipsPerCondition(trial),
            advance => experiment!.RunAsync(trial with { Progress = advance }, conditions, frontEnds));
        EvaluatePeaksCommand.Print(peaks ?? [], results);
        EvaluateIdentifyCommand.Print(answers ?? [], results);
        if (page is not null)
        {
            page.Stream.Write(await ProgressBar.RunAsync("Drawing the report", new EvaluationReport(trial, conditions, frontEnds).ExtraClips(isPeaks),
                advance => new EvaluationReport(trial with { Progress = advance }, conditions, frontEnds).WriteAsync(peaks, answers, experiment)));
            page.Commit();
        }

        SoundOptions.SayWhatWasGenerated(trial.Sounds);
    }

    public static Field[] WithInterval(string name, Evaluation.Metrics.Estimate estimate) =>
        [(name, Math.Round(estimate.Value, 4)), ($"{name}Low", Math.Round(estimate.Low, 4)), ($"{name}High", Math.Round(estimate.High, 4))];
}
