using Afp.Augment;
using Afp.Recognition.Judging;
using Afp.Training.Calibrating;

namespace Afp.Tests.TrainingTests;

public class FormulaLearnerTests
{
    [Fact]
    public void It_learns_a_bar_that_no_sum_can_draw_and_keeps_each_lean()
    {
        // Queries of middling length need a score of 12, and all others one of 8.
        Random random = Seeds.Random(1, "rows");
        Row[] rows = [.. Enumerable.Range(0, 4000).Select(_ => Place(score: random.Between(4, 16), length: random.Between(0, 9)))];
        Feature[] features = [Feature.Constant, new("score", null, Lean.For), new("length", null), new("echo", null, Lean.Against)];

        Formula formula = FormulaLearner.Learn(features, rows, random);

        Assert.Equal([true, false, true], new[] { 1.5, 4.5, 7.5 }.Select(length => formula.LogOdds(Place(score: 10, length).Features) > 0));
        Assert.InRange(formula.Terms[3].Weight, double.MinValue, 0);
    }

    [Fact]
    public void Regression_finds_the_true_odds_and_leaves_what_it_cannot_see_at_its_prior()
    {
        Row[] rows = [.. Enumerable.Range(0, 1000).Select(index => new Row([1, 0], IsRight: index % 4 != 0) { Given = 2 })];

        double[] weights = LogisticRegression.Fit(rows, prior: [0, 7], pull: 0.01);

        Assert.Equal(Math.Log(3) - 2, weights[0], 1e-3);
        Assert.Equal(7, weights[1], 1e-9);
    }

    private static Row Place(double score, double length) => new([1, score, length, score], IsRight: score > (length is > 3 and < 6 ? 12 : 8));
}
