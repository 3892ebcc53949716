using Afp.Augment;
using Afp.Fingerprint;
using Afp.Recognition.Judging;
using Afp.Recognition.Verification;
using Afp.Training.Calibrating;

namespace Afp.Tests.TrainingTests;

public class RuleFitTests
{
    [Fact]
    public void The_luck_of_a_raw_sweep_is_learned_from_searches_without_a_detector()
    {
        // On the raw map, the detector's wrong places score up to 5, and those that the raw map itself picks up to 9.
        AcceptanceRule rule = RuleFit.To(Searches(luckiest: 5, hasDetector: true), Searches(luckiest: 9, hasDetector: false));

        Assert.InRange(rule.LogOdds(Swept(score: 8, hasDetector: false)), double.MinValue, 0);
        Assert.InRange(rule.LogOdds(Swept(score: 12, hasDetector: false)), Thresholds.Accepted, double.MaxValue);
        Assert.InRange(rule.LogOdds(Swept(score: 8, hasDetector: true)), Thresholds.Accepted, double.MaxValue);
    }

    [Fact]
    public void Calibrating_moves_the_bar_and_keeps_what_the_units_look_at()
    {
        AcceptanceRule learned = RuleFit.To(Searches(luckiest: 9, hasDetector: true), Searches(luckiest: 9, hasDetector: false));

        AcceptanceRule calibrated = RuleFit.Near(learned, Searches(luckiest: 5, hasDetector: true));

        Assert.InRange(learned.LogOdds(Swept(score: 7.5, hasDetector: true)), double.MinValue, 0);
        Assert.InRange(calibrated.LogOdds(Swept(score: 7.5, hasDetector: true)), Thresholds.Accepted, double.MaxValue);
        Assert.All(Basis.All.Where(basis => basis.HasLearnedMap), basis => Assert.Equal(InputsOf(learned.Formulas[basis]), InputsOf(calibrated.Formulas[basis])));
    }

    [Fact]
    public void Calibrating_never_makes_strong_rivals_speak_for_a_place()
    {
        AcceptanceRule learned = RuleFit.To(Searches(luckiest: 9, hasDetector: true), Searches(luckiest: 9, hasDetector: false));
        static Sample Misleading(Sample sample) => sample with { Observation = sample.Observation with { Rivals = new(sample.IsRight ? 9 : 5, 5) } };
        List<TrialSearch> misleading = Searches(luckiest: 5, hasDetector: true).ConvertAll(trial => trial with { Samples = trial.Samples.ConvertAll(Misleading) });

        Formula formula = RuleFit.Near(learned, misleading).Formulas[new Basis(HasLearnedMap: true, HasRivals: true)];

        Assert.Equal(0, formula.Terms.Single(term => term.Feature.Name == "raw.rivals").Weight);
    }

    private static double[] InputsOf(Formula formula) => [.. formula.Units.SelectMany(unit => unit.Inputs)];

    private static List<TrialSearch> Searches(double luckiest, bool hasDetector)
    {
        Random random = Seeds.Random(1, "searches");
        TrialSearch Search(bool isRight)
        {
            Observation swept = Swept(isRight ? random.Between(luckiest, 15) : random.Between(2, luckiest), hasDetector);
            Sample[] stages = [new(swept with { Learned = null, Rivals = null, Pieces = 1 }, isRight), new(swept, isRight)];
            return new TrialSearch("noisy", CanMatch: isRight, [.. stages]);
        }

        return [.. Enumerable.Range(0, 400).Select(index => Search(isRight: index % 2 == 0))];
    }

    private static Observation Swept(double score, bool hasDetector)
    {
        var fit = new Fit((float)score, ChanceSpread: 1, PatchNorm: 1, PeakNorm: 1);
        return new Observation(new Measurement(fit, hasDetector ? fit : null, Clarity: 0.5f, OverlapFrames: 625, Change.None), catalogHours: 18) { Rivals = new(5, 5), Pieces = 2 };
    }
}
