using Afp.Fingerprint;

namespace Afp.Recognition.Matching.Quads;

/// <summary>The stages that nominate by looking up quads.</summary>
internal static class QuadStages
{
    // Covers a fifth slower, and a quarter faster.
    private const double WidestFactor = 1.25;

    // The range of a DJ's pitch fader, in which hard recordings are searched too.
    private const double ClubFactor = 1.09;

    // Below this clarity the few keys that each combination of tempo and pitch gets would find nothing.
    private const float ClearSound = 0.65f;

    // In clear sound a root's true partners are among its few strongest; noise pushes them down the list.
    private const int FewPartners = 5;
    private const int ManyPartners = 8;

    /// <summary>Clear sound, unchanged.</summary>
    public static SearchStage Quick { get; } = new(MapKind.Raw, new QuadNominator(_ => [new(Guess.Unchanged, Triples: 350)])
    {
        Partners = FewPartners,
        Places = new(Least: 12, PerHour: 0.02),
    });

    /// <summary>Noisy sound, unchanged.</summary>
    public static SearchStage Raw { get; } = new(MapKind.Raw, new QuadNominator(_ => [new(Guess.Unchanged, Triples: 3000)])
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

    /// <summary>Pitch and tempo both changed, each by its own amount.</summary>
    public static SearchStage Combined { get; } = new(MapKind.Raw, new QuadNominator(CombinedChanges)
    {
        Partners = FewPartners,
        Places = new(Least: 12, PerHour: 0.05),
    })
    {
        Suits = search => search.Window.View(0).Clarity >= ClearSound,
    };

    /// <summary>The hardest recordings, unchanged.</summary>
    public static SearchStage Deep { get; } = new(MapKind.Learned, new QuadNominator(_ => [new(Guess.Unchanged, Triples: 12_000)])
    {
        Partners = ManyPartners,
        Places = new(Least: 2000, PerHour: 14),
    });

    /// <summary>Hard recordings, a little off speed.</summary>
    public static SearchStage Club { get; } = new(MapKind.Learned, new QuadNominator(cqt => Each(Guess.Speeds(cqt, ClubFactor), triples: 1800))
    {
        Partners = ManyPartners,
        Places = new(Least: 500, PerHour: 3),
    });

    private static IEnumerable<Attempt> SingleChanges(CqtSettings cqt) =>
    [
        .. Each(Guess.Speeds(cqt, WidestFactor), triples: 150),
        .. Each(Guess.Pitches(cqt, WidestFactor), triples: 150),
        .. Each(Guess.Tempos(WidestFactor), triples: 600),
    ];

    private static IEnumerable<Attempt> CombinedChanges(CqtSettings cqt) =>
        Guess.Pitches(cqt, WidestFactor).SelectMany(pitch => Each(Guess.Tempos(WidestFactor, pitch.HalfBins), triples: 60));

    private static IEnumerable<Attempt> Each(IEnumerable<Guess> guesses, int triples) => guesses.Select(guess => new Attempt(guess, triples));
}
