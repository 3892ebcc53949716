using Afp.Evaluation.Experiments;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class EvaluateIdentifyCommand
{
    public static Command Create() =>
        new Command("identify", "Identification, wrong-answer and false-match rates, with a fifth of the tracks held out.")
            .With(EvaluateCommand.All)
            .Reporting((given, results, cancellation) => EvaluateCommand.RunAsync(given, results, isPeaks: false, cancellation));

    public static void Print(List<IdentifyRow> rows, ResultWriter results)
    {
        rows.ForEach(row => results.Write(
        [
            ("preset", row.Preset), ("frontEnd", row.FrontEnd), ("snr", row.SnrDb), ("seconds", row.Seconds), ("queries", row.Right.Total), ("unknownQueries", row.FalseMatch.Total),
            .. EvaluateCommand.WithInterval("right", row.Right.Wilson()), .. EvaluateCommand.WithInterval("wrong", row.Wrong.Wilson()),
            .. EvaluateCommand.WithInterval("falseMatch", row.FalseMatch.Wilson()),
        ]));
        results.Show(Tables.OfIdentification(rows));
    }
}
