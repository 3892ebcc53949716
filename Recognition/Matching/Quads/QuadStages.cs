using Afp.Fingerprint;

namespace Afp.Recognition.Matching.Quads;

/// <summary>The stages that nominate by looking up quads.</summary>
internal static class QuadStages
{
    // From half speed to double.
    private const double WidestSpeed = 2;

    // For pitch or tempo by themselves: a fifth lower, and a quarter higher.
    private const double WidestApart = 1.25;

    // Below this clarity, a stage that gives each of many guesses a few keys would find nothing.
    private const float ClearSound = 0.65f;

    // In clear sound a root's true partners are among its few strongest; noise pushes them down the list.
    private const int FewPartners = 5;
    private const int ManyPartners = 8;

    private static readonly PlaceBudget FaintSpeedPlaces = new(Least: 300, PerHour: 2);

    /// <summary>Clear sound, unchanged.</summary>
    public static SearchStage Clear { get; } = new(MapKind.Raw, new QuadNominator(_ => [new(Guess.Unchanged, Triples: 350)])
    {
        Partners = FewPartners,
        Places = new(Least: 12, PerHour: 0.02),
    });

    /// <summary>Clean sound, unchanged, however short a part of the window it fills and however many tracks have it.</summary>
    public static SearchStage Copies { get; } = new(MapKind.Raw, new QuadNominator(_ => [new(Guess.Unchanged, Triples: 3000)])
    {
        Partners = FewPartners,
        Places = new(Least: 32, PerHour: 0.05),
        HearsCommonKeys = true,
    });

    /// <summary>Noisy sound, unchanged.</summary>
    public static SearchStage Noisy { get; } = new(MapKind.Raw, new QuadNominator(_ => [new(Guess.Unchanged, Triples: 3000)])
    {
        Partners = ManyPartners,
        Places = new(Least: 100, PerHour: 0.4),
    });

    /// <summary>A change of speed, of pitch or of tempo.</summary>
    public static SearchStage Changed { get; } = new(MapKind.Raw, new QuadNominator(SingleChanges)
    {
        Partners = FewPartners,
        Places = new(Least: 40, PerHour: 0.15),
    });

    /// <summary>The same in clear sound, at a tenth of the cost. Enough keys survive a pitch between two bins, so it needs no second CQT.</summary>
    public static SearchStage ClearChanged { get; } = new(MapKind.Raw, new QuadNominator(ClearSingleChanges)
    {
        Partners = FewPartners,
        Places = new(Least: 8, PerHour: 0.02),
    })
    {
        Suits = IsClear,
    };

    /// <summary>Pitch and tempo both changed, each by its own factor.</summary>
    public static SearchStage Combined { get; } = new(MapKind.Raw, new QuadNominator(cqt => Each(Guess.PitchesAndTempos(cqt, WidestApart, WidestApart), triples: 60))
    {
        Partners = FewPartners,
        Places = new(Least: 12, PerHour: 0.05),
    })
    {
        Suits = IsClear,
    };

    /// <summary>Faint recordings, unchanged, in a catalogue that is too large to sweep.</summary>
    public static SearchStage Faint { get; } = FaintStage(_ => [new(Guess.Unchanged, Triples: 12_000)], new(Least: 2000, PerHour: 14));

    /// <summary>Faint recordings from a club, and sped-up music under a voice.</summary>
    public static SearchStage FaintSpeed { get; } = FaintStage(FaintSpeeds, FaintSpeedPlaces);

    /// <summary>Those from a club alone, in a catalogue that is too large to sweep at each speed.</summary>
    public static SearchStage FaintClub { get; } = FaintStage(FaintClubSpeeds, FaintSpeedPlaces);

    /// <summary>Faint recordings of a DJ who sets key and tempo apart.</summary>
    public static SearchStage FaintKeyAndTempo { get; } = FaintStage(FaintKeysAndTempos, new(Least: 150, PerHour: 0.7));

    private static bool IsClear(Search search) => search.Window.View(0).Clarity >= ClearSound;

    private static SearchStage FaintStage(Func<CqtSettings, IEnumerable<Attempt>> attempts, PlaceBudget places) =>
        new(MapKind.Learned, new QuadNominator(attempts) { Partners = ManyPartners, Places = places });

    private static IEnumerable<Attempt> SingleChanges(CqtSettings cqt) =>
    [
        .. Each(Guess.Speeds(cqt, WidestSpeed), triples: 150),
        .. Each(Guess.Pitches(cqt, WidestApart), triples: 150),
        .. Each(Guess.Tempos(WidestApart), triples: 600),
    ];

    private static IEnumerable<Attempt> ClearSingleChanges(CqtSettings cqt) =>
        SingleChanges(cqt).Where(attempt => attempt.Guess.Grid == 0).Select(attempt => attempt with { Triples = attempt.Triples / 3 });

    private static IEnumerable<Attempt> FaintClubSpeeds(CqtSettings cqt) => Each(Guess.Speeds(cqt, Guess.FaderFactor), triples: 1800);

    private static IEnumerable<Attempt> FaintSpeeds(CqtSettings cqt) =>
    [
        .. FaintClubSpeeds(cqt),
        .. Each(Guess.Speeds(cqt, Guess.VideoFactor, beyond: Guess.FaderFactor), triples: 700),
    ];

    private static IEnumerable<Attempt> FaintKeysAndTempos(CqtSettings cqt) =>
    [
        .. Each(Guess.Tempos(Guess.FaderFactor), triples: 1800),
        .. Each(Guess.PitchesAndTempos(cqt, Guess.KeyFactor, Guess.FaderFactor), triples: 500),
    ];

    private static IEnumerable<Attempt> Each(IEnumerable<Guess> guesses, int triples) => guesses.Select(guess => new Attempt(guess, triples));
}
