using Afp.Recognition.Judging;
using Afp.Recognition.Searching;
using Afp.Training.Calibrating;

namespace Afp.Tests.RecognitionTests;

public class DetectorTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly Basis BothMaps = new(HasLearnedMap: true, HasRivals: false);
    private static readonly byte[] Uncalibrated = Models.Untrained(Models.TinyDetector, new() { Rivals = 1 });

    [Fact]
    public void A_model_is_judged_by_the_rule_that_it_holds()
    {
        using Detector detector = Detector.Load(Put("mine.onnx", WithOnlyTerm(new Term(Feature.Constant, -7))));

        Assert.Equal(-7, Assert.Single(detector.Rule.Formulas[BothMaps].Terms).Weight);
    }

    [Fact]
    public void A_model_of_release_1_keeps_the_rule_that_was_fitted_for_it()
    {
        using Detector detector = Detector.Load(Fixtures.Path("format-1.onnx"));

        Assert.Equal(RuleFile.ReadShipped(RuleFile.ForFormat1Models).Formulas[BothMaps].Terms.Select(term => term.Weight), detector.Rule.Formulas[BothMaps].Terms.Select(term => term.Weight));
    }

    [Fact]
    public async Task A_model_without_a_rule_borrows_none_says_so_and_still_finds_music()
    {
        string model = Put("new.onnx", Uncalibrated);
        using Detector detector = Detector.Load(model);

        Run run = await Run.Afp("identify", Put("q.wav", Music.Track(1).Cut(9, 8).InNoise(-8)), "--catalog", library.Location, "--model", model);

        Assert.DoesNotContain(detector.Rule.Formulas.Keys, basis => basis.HasLearnedMap);
        Assert.Contains("new.onnx: it has no acceptance rule", run.Succeeded().Errors);
    }

    [Fact]
    public void A_rule_that_names_an_unknown_feature_is_refused_by_the_models_name()
    {
        string model = Put("newer.onnx", WithOnlyTerm(new Term(new Feature("moonPhase", _ => 0), 1)));

        Assert.Contains("newer.onnx: its acceptance rule", Assert.Throws<ModelException>(() => Detector.Load(model)).Message);
    }

    private static byte[] WithOnlyTerm(Term term) => RuleStore.WithRule(Uncalibrated, new AcceptanceRule(new Dictionary<Basis, Formula> { [BothMaps] = new([term], []) }));
}
