using Afp.Evaluation.Experiments;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class EvaluatePeaksCommand
{
    private static readonly Argument<string[]> Pair =
        new("CLEAN NOISY") { Description = "In place of --music: your own pair of recordings, which are aligned first.", Arity = new(0, 2) };

    public static Command Create() =>
        new Command("peaks", "Peak precision and recall, spectrogram distances and quad survival.")
            .With([Pair, .. EvaluateCommand.All])
            .Reporting(RunAsync);

    public static void Print(List<PeakRow> rows, ResultWriter results)
    {
        static Field[] Picture(string name, ImageScore score) => [($"{name}L1", score.L1), ($"{name}Psnr", Math.Round(score.PsnrDb, 2)), ($"{name}Ssim", Math.Round(score.Ssim, 4))];
        rows.ForEach(row => results.Write(
        [
            ("preset", row.Preset), ("frontEnd", row.FrontEnd), ("stage", row.Stage),
            .. EvaluateCommand.WithInterval("precision", row.Precision), .. EvaluateCommand.WithInterval("recall", row.Recall), .. EvaluateCommand.WithInterval("f1", row.F1),
            .. Picture("cqt", row.Cqt), .. Picture("salience", row.Salience), ("quadSurvival", row.Quads.Whole.Value), ("quadsFindable", row.Quads.Findable.Value),
            ("snr", row.SnrDb), ("clips", row.Clips),
        ]));
        results.Show(Tables.OfPeaks(rows));
        results.Show(Tables.OfPictures(rows));
    }

    private static Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation) => given.GetValue(Pair) switch
    {
        [var clean, var noisy] when given.GetValue(EvaluateCommand.Music) is null => ScorePair(given, results, clean, noisy),
        [_, ..] => throw new UsageException("give either CLEAN and NOISY, or --music DIR"),
        _ when given.GetValue(EvaluateCommand.Seconds) is { Length: > 1 } =>
            throw new UsageException("peaks are compared at one length; give --seconds once"),
        _ => EvaluateCommand.RunAsync(given, results, isPeaks: true, cancellation),
    };

    private static Task ScorePair(ParseResult given, ResultWriter results, string clean, string noisy)
    {
        using FrontEndList frontEnds = given.FrontEnds(isPeaks: true);
        using OutputFile? page = given.ReportFile([clean, noisy]);
        (Clip pair, double offsetSeconds) = PairAligner.Read(clean, noisy);
        string alignment = $"{noisy} starts at {offsetSeconds:0.000} s of {clean}; they share {(double)pair.Clean.Length / Trial.SampleRate:0.0} s";
        Messages.Say(alignment);
        List<PeakRow> rows = PeakExperiment.OfPair(pair, frontEnds);
        Print(rows, results);
        page?.Stream.Write(EvaluationReport.OfPair(pair, rows, frontEnds, $"{alignment}."));
        page?.Commit();
        return Task.CompletedTask;
    }
}
