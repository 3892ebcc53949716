using Afp.Recognition.Judging;

namespace Afp.Training.Calibrating;

/// <summary>
/// Fits an <see cref="AcceptanceRule"/> to the places that searches judged. Every wrong place teaches what chance looks
/// like. But the rule decides about a search's best place, so the odds are then scaled and shifted to be true of those.
/// </summary>
internal static class RuleFit
{
    // Each is taught all but its own share of the searches, and is judged on that share.
    private const int Learners = 3;

    // Most wrong places are hopeless, and teach next to nothing. One in so many stands for the others.
    private const double HopelessLogOdds = -6;
    private const int HopelessEvery = 12;

    // No wrong place comes near the odds that monitoring asks for, so nothing would settle them. Clean copies do: each that is
    // sure also counts, a little, as having to beat these log odds.
    private const double CopyLogOdds = 11;
    private const double CopyCount = 0.1;

    // How hard weights are held to where they start: just enough to stay finite, or as if known to about ±1.
    private const double LoosePull = 0.01;
    private const double FirmPull = 1;

    // Without a detector, places are picked and pieced together where the raw map is luckiest. A detector's show far less of that luck.
    private static readonly Basis RawSweep = new(HasLearnedMap: false, HasRivals: true);

    /// <summary>From nothing, which takes thousands of searches of catalogues of every size, with a detector and without one.</summary>
    public static AcceptanceRule To(List<TrialSearch> withDetector, List<TrialSearch> withoutDetector) =>
        new(Basis.All.AsParallel().ToDictionary(basis => basis, basis => Learn(basis, basis == RawSweep ? withoutDetector : withDetector)));

    /// <summary>
    /// The formulas for a learned map, from another model's. Those stand wherever the searches say nothing, as of larger
    /// catalogues, and their units are kept.
    /// </summary>
    public static AcceptanceRule Near(AcceptanceRule earlier, List<TrialSearch> trials) =>
        new(Basis.All.Where(basis => basis.HasLearnedMap).ToDictionary(basis => basis, basis => Adjust(earlier.Formulas[basis], basis, trials)));

    private static Formula Learn(Basis basis, List<TrialSearch> trials)
    {
        Feature[] features = [.. Feature.For(basis)];
        List<Row[]> searches = Searches(trials, basis, features);
        var plain = new Formula(TermsOf(features, LogisticRegression.Fit([.. searches.SelectMany(rows => rows)], new double[features.Length], LoosePull)), []);

        Row[] anchors = basis == default ? Anchors(trials, features, plain) : [];
        var formulas = new Formula[Learners];
        for (int learner = 0; learner < Learners; learner++)
        {
            IEnumerable<Row> taught = searches.Where((_, index) => index % Learners != learner).SelectMany(rows => rows);
            formulas[learner] = FormulaLearner.Learn(features, [.. Thin(taught, plain), .. anchors], Seeds.Random(1, basis.Name, learner));
        }

        return Calibrate(Mean(formulas), searches.Select((rows, index) => BestOf(rows, formulas[index % Learners])), LoosePull);
    }

    private static Formula Adjust(Formula earlier, Basis basis, List<TrialSearch> trials)
    {
        Feature[] features = [.. earlier.Terms.Select(term => term.Feature)];
        List<Row[]> searches = Searches(trials, basis, features);
        if (searches.Count == 0)
        {
            return earlier;
        }

        Row[] rows = [.. searches.SelectMany(places => places).Select(row => row with { Given = earlier.Correction(row.Features) })];
        Formula adjusted = earlier with { Terms = FitNear(earlier.Terms, rows) };
        return Calibrate(adjusted, searches.Select(places => BestOf(places, adjusted)), FirmPull);
    }

    // Beyond the rows nothing makes up for a weight that leans the wrong way. So it is left at zero, and the others are fitted again.
    private static Term[] FitNear(Term[] earlier, Row[] rows)
    {
        List<int> free = [.. Enumerable.Range(0, earlier.Length)];
        while (true)
        {
            Row[] narrowed = Array.ConvertAll(rows, row => row with { Features = [.. free.Select(index => row.Features[index])] });
            double[] fitted = LogisticRegression.Fit(narrowed, [.. free.Select(index => earlier[index].Weight)], FirmPull);
            Dictionary<int, double> weights = free.Zip(fitted).ToDictionary();
            if (free.RemoveAll(index => !earlier[index].Feature.Allows(weights[index])) == 0)
            {
                return [.. earlier.Select((term, index) => term with { Weight = weights.GetValueOrDefault(index) })];
            }
        }
    }

    private static Term[] TermsOf(Feature[] features, double[] weights) => [.. features.Zip(weights, (feature, weight) => new Term(feature, weight))];

    private static List<Row[]> Searches(List<TrialSearch> trials, Basis basis, Feature[] features) =>
        [.. trials.Select(trial => RowsOf(trial, basis, features)).Where(rows => rows.Length > 0)];

    // Of the right places only the strongest counts: the others are the track's own near repeats.
    private static Row[] RowsOf(TrialSearch trial, Basis basis, Feature[] features)
    {
        Sample[] samples = [.. trial.Samples.Where(sample => Teaches(Basis.Of(sample.Observation), basis))];
        IEnumerable<Sample> wrong = samples.Where(sample => !sample.IsRight);
        IEnumerable<Sample> right = samples.Where(sample => sample.IsRight).OrderByDescending(sample => sample.Observation.Strength).Take(1);
        return [.. wrong.Concat(right).Select(sample => RowOf(sample, features))];
    }

    private static Row RowOf(Sample sample, Feature[] features) =>
        new([.. features.Select(feature => feature.Of(sample.Observation))], sample.IsRight) { IsMomentary = sample.IsMomentary };

    // A place that was judged on more can stand for one judged on less. Only the first stage's raw map needs no stand-ins.
    private static bool Teaches(Basis seen, Basis fitted) => fitted == default ? seen == default : fitted.IsPartOf(seen);

    private static Row[] Anchors(List<TrialSearch> trials, Feature[] features, Formula plain) =>
    [
        .. from rows in Searches(trials.FindAll(trial => trial.Kind == TrialQuery.Clean), basis: default, features)
           from row in rows
           where row.IsRight && plain.LogOdds(row.Features) >= Thresholds.Sure
           select row with { Given = -CopyLogOdds, Count = CopyCount },
    ];

    private static Row[] Thin(IEnumerable<Row> rows, Formula plain)
    {
        ILookup<bool, Row> byHopeless = rows.ToLookup(row => !row.IsRight && plain.LogOdds(row.Features) < HopelessLogOdds);
        return [.. byHopeless[false], .. byHopeless[true].Chunk(HopelessEvery).Select(group => group[0] with { Count = group.Length })];
    }

    private static Formula Mean(Formula[] formulas) => new Formula(
        [.. formulas[0].Terms.Select((term, i) => term with { Weight = formulas.Sum(formula => formula.Terms[i].Weight) })],
        [.. formulas.SelectMany(formula => formula.Units)]).Scaled(1.0 / formulas.Length, shift: 0);

    private static Row? BestOf(Row[] rows, Formula formula)
    {
        Row? best = rows.Where(row => !row.IsMomentary).MaxBy(row => formula.LogOdds(row.Features));
        return best is null ? null : new Row([formula.LogOdds(best.Features), 1], best.IsRight);
    }

    private static Formula Calibrate(Formula formula, IEnumerable<Row?> bestPlaces, double pull)
    {
        double[] line = LogisticRegression.Fit([.. bestPlaces.OfType<Row>()], prior: [1, 0], pull);
        return formula.Scaled(scale: line[0], shift: line[1]);
    }
}
