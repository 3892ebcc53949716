using Afp.Recognition.Judging;

namespace Afp.Benchmarks.Support;

/// <summary>Prints how often answers are right, and whether their confidence tells which.</summary>
internal static class AnswerReport
{
    public const double MostWrongPercent = 0.5;

    private static readonly (double Least, double Below)[] ConfidenceBands = [(0.6, 0.8), (0.8, 0.97), (0.97, 0.999), (0.999, double.PositiveInfinity)];

    /// <summary>Options that make <c>identify</c> print its guesses too. They count only towards the check of confidence.</summary>
    public static string[] WithGuesses => ["--min-confidence", $"{ConfidenceBands[0].Least}"];

    public static double Percent(IEnumerable<Answer> answers, Func<Answer, bool> counts) => answers.Average(answer => counts(answer) ? 100.0 : 0);

    public static void ShowRates(List<Answer> answers, double? leastRightPercent = null)
    {
        ILookup<bool, Answer> byUnknown = answers
            .Select(answer => answer.From(AcceptanceRule.Confidence(Thresholds.Accepted)))
            .ToLookup(answer => answer.Query.Condition == QuerySet.Unknown);
        Dictionary<string, double> rates = QuerySet.Rates(byUnknown[false]);
        Console.WriteLine(string.Join(", ", rates.Select(rate => $"{rate.Key} {rate.Value:0.#}")));
        Targets.AtLeast("right, the mean of the conditions, %", rates.Values.Average(), leastRightPercent);
        Targets.AtMost("given a wrong track, %", Percent(byUnknown[false], answer => answer.IsWrong), MostWrongPercent);
        Targets.AtMost("matched, of those not in the catalogue, %", Percent(byUnknown[true], answer => answer.IsWrong), MostWrongPercent);
    }

    public static void ShowConfidence(List<Answer> answers)
    {
        foreach ((double least, double below) in ConfidenceBands)
        {
            List<Answer> band = answers.FindAll(answer => answer.Confidence >= least && answer.Confidence < below);
            if (band.Count > 0)
            {
                double confidence = band.Average(answer => answer.Confidence);
                Targets.Show($"right, of {band.Count} with a mean confidence of {confidence:0.000}, %", Percent(band, answer => answer.IsRight));
            }
        }
    }
}
