using Afp.Fingerprint;
using Afp.Recognition.Judging;
using Afp.Recognition.Searching;
using Afp.Recognition.Verification;

namespace Afp.Tests.RecognitionTests;

public class AcceptanceTests
{
    private static readonly AcceptanceRule Shipped = ShippedRule();
    private static readonly Fit Fair = new(Score: 9, ChanceSpread: 1.1f, PatchNorm: 1.8f, PeakNorm: 1.3f);
    private static readonly Observation Faint = new(new Measurement(Fair, null, Clarity: 0.5f, OverlapFrames: 625, Change.None), catalogHours: 18);

    [Fact]
    public void The_shipped_rule_gives_its_known_odds()
    {
        Assert.Equal(5.3203, LogOdds(Faint), 1e-3);
        Assert.Equal(-3.0975, LogOdds(Faint with { Learned = Fair }), 1e-3);
    }

    [Fact]
    public void A_higher_score_on_either_map_raises_the_odds()
    {
        Observation both = Faint with { Learned = Fair };

        Assert.True(LogOdds(Faint with { Raw = Fair with { Score = 10 } }) > LogOdds(Faint));
        Assert.True(LogOdds(both with { Learned = Fair with { Score = 10 } }) > LogOdds(both));
    }

    [Fact]
    public void Whatever_makes_the_score_likelier_by_chance_lowers_the_odds()
    {
        Observation[] doubtful =
        [
            Faint with { Raw = Fair with { ChanceSpread = 2 } },
            Faint with { Raw = Fair with { PatchNorm = 6 } },
            Faint with { Clarity = 2 },
            Faint with { Change = Change.Two },
            Faint with { CatalogHours = 1000 },
        ];

        Assert.All(doubtful, observation => Assert.InRange(LogOdds(observation), -100, LogOdds(Faint) - 0.5));
    }

    [Fact]
    public void Stronger_rivals_on_either_map_lower_the_odds()
    {
        Observation swept = Faint with { Learned = Fair, Rivals = new(Raw: 5, Learned: 5) };

        Assert.InRange(LogOdds(swept with { Rivals = new(Raw: 8, Learned: 5) }), -100, LogOdds(swept) - 0.5);
        Assert.InRange(LogOdds(swept with { Rivals = new(Raw: 5, Learned: 8) }), -100, LogOdds(swept) - 0.5);
    }

    [Fact]
    public void Beyond_a_thousand_hours_rivals_on_the_learned_map_stand_in_for_the_size()
    {
        Observation swept = Faint with { Learned = Fair, Rivals = new(Raw: 5, Learned: 5), CatalogHours = 2000 };
        Observation unswept = Faint with { CatalogHours = 2000 };

        Assert.Equal(LogOdds(swept), LogOdds(swept with { CatalogHours = 100_000 }));
        Assert.InRange(LogOdds(unswept with { CatalogHours = 100_000 }), -100, LogOdds(unswept) - 0.5);
    }

    [Fact]
    public void One_clear_chord_that_another_song_has_too_is_no_match()
    {
        // Measured between a clean second of one song and another song.
        Fit raw = new(Score: 6.5f, ChanceSpread: 0.66f, PatchNorm: 2.73f, PeakNorm: 1.75f);
        Fit learned = new(Score: 8.07f, ChanceSpread: 0.78f, PatchNorm: 3.12f, PeakNorm: 2.2f);
        var chord = new Measurement(raw, learned, Clarity: 0.94f, OverlapFrames: 44, Change.None);

        Assert.InRange(LogOdds(new Observation(chord, catalogHours: 18) { Rivals = new(Raw: 5.21, Learned: 5.68) }), -100, Thresholds.Likely);
    }

    [Fact]
    public void Without_a_learned_map_the_luck_of_many_pieces_is_no_match()
    {
        // Six pieces of unrelated music, each laid where the raw map suits it best, add up to this.
        Fit lucky = new(Score: 11.5f, ChanceSpread: 0.95f, PatchNorm: 2.2f, PeakNorm: 1.65f);
        Observation whole = Faint with { Raw = lucky, Rivals = new(Raw: 4.5, Learned: 0) };

        Assert.InRange(LogOdds(whole), Thresholds.Sure, 100);
        Assert.InRange(LogOdds(whole with { Pieces = 6 }), -100, 0);
    }

    [Fact]
    public void Far_beyond_what_it_was_fitted_on_a_place_still_counts_only_against_its_rivals()
    {
        Fit towering = Fair with { Score = 300 };
        Observation strong = Faint with { Raw = towering, Learned = towering, Rivals = new(Raw: 5, Learned: 5) };

        Assert.InRange(LogOdds(strong), Thresholds.Sure, double.MaxValue);
        Assert.InRange(LogOdds(Faint with { Learned = Fair, Rivals = new(Raw: 200, Learned: 200) }), double.MinValue, 0);
    }

    [Fact]
    public void Silence_is_refused_with_finite_odds() =>
        Assert.InRange(LogOdds(new Observation(new Measurement(default, default(Fit), 0, 0, Change.None), 0)), -100, -5);

    [Fact]
    public void A_rule_that_is_written_gives_the_same_odds_when_read_whatever_the_order_of_its_features()
    {
        static Formula Reversed(Formula formula) => new([.. formula.Terms.Reverse()], [.. formula.Units.Select(unit => unit with { Inputs = [.. unit.Inputs.Reverse()] })]);
        var reversed = new AcceptanceRule(Shipped.Formulas.ToDictionary(table => table.Key, table => Reversed(table.Value)));
        Observation[] observations = [Faint, Faint with { Learned = Fair }, Faint with { Rivals = new(5, 0) }, Faint with { Learned = Fair, Rivals = new(5, 5) }];

        AcceptanceRule read = RuleFile.Parse(RuleFile.ToJson(reversed));

        Assert.All(observations, seen => Assert.Equal(LogOdds(seen), read.LogOdds(seen), 1e-9));
    }

    [Theory]
    [InlineData("""[]""")]
    [InlineData("""{"rawOnly": {"constant": "1"}}""")]
    [InlineData("""{"rawOnly": {"constant": 1e999}}""")]
    [InlineData("""{"rawOnly": {"learned.strength": 1}}""")]
    [InlineData("""{"rawOnly": {"constant": 1, "units": [[1]]}}""")]
    [InlineData("""{"rawOnly": {"constant": 1, "units": 3}}""")]
    public void What_is_no_rule_is_refused(string json) => Assert.Throws<InvalidDataException>(() => RuleFile.Parse(System.Text.Encoding.UTF8.GetBytes(json)));

    private static AcceptanceRule ShippedRule()
    {
        using Detector detector = Detector.Load();
        return detector.Rule;
    }

    private static double LogOdds(Observation observation) => Shipped.LogOdds(observation);
}
