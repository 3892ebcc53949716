using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Retrieval.Quads;
using Afp.Recognition.Retrieval.Sweep;

namespace Afp.Recognition.Searching;

/// <summary>The stages that plans are made of, each named for the recordings that it finds.</summary>
internal static class Stages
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

    /// <summary>Clear sound, unchanged.</summary>
    public static Stage Clear { get; } = new(new QuadIndex(FewPartners, Triples: 350), Unchanged, new(Least: 12, PerHour: 0.02));

    /// <summary>Clean sound, unchanged, however short a part of the window it fills and however many tracks have it.</summary>
    public static Stage Copies { get; } =
        new(new QuadIndex(FewPartners, Triples: 3000) { CountsCommonKeys = true }, Unchanged, new(Least: 32, PerHour: 0.05));

    /// <summary>Noisy sound, unchanged.</summary>
    public static Stage Noisy { get; } = new(new QuadIndex(ManyPartners, Triples: 3000), Unchanged, new(Least: 100, PerHour: 0.4));

    /// <summary>A change of speed, of pitch or of tempo.</summary>
    public static Stage Changed { get; } = new(new QuadIndex(FewPartners, Triples: 150), SingleChanges, new(Least: 40, PerHour: 0.15));

    /// <summary>The same in clear sound, at a tenth of the cost. Enough keys survive a pitch between two bins, so it needs no second CQT.</summary>
    public static Stage ClearChanged { get; } =
        new Stage(new QuadIndex(FewPartners, Triples: 50), SingleChangesOnBins, new(Least: 8, PerHour: 0.02)).When(IsClear);

    /// <summary>Clear sound whose pitch and tempo were both changed, each by its own factor.</summary>
    public static Stage ChangedTwice { get; } =
        new Stage(new QuadIndex(FewPartners, Triples: 60), DoubleChanges, new(Least: 12, PerHour: 0.05)).When(IsClear);

    /// <summary>The faintest and shortest recordings, unchanged.</summary>
    public static Stage Sweep { get; } = Learned(new BackgroundSampler(new SweepIndex()), Unchanged, new(Least: 100, PerHour: 0.4));

    /// <summary>Faint recordings at any speed from two thirds to one and a half, or with a DJ's key and tempo.</summary>
    public static Stage CoarseSweep { get; } =
        Learned(new CoarseSweepIndex(), cqt => [.. Guess.Speeds(cqt, Guess.VideoFactor), .. Guess.KeysOnFader(cqt)], new(Least: 60, PerHour: 0.3))
            .When(now => now.Window.Frames >= CoarseSweepIndex.ShortestFrames);

    /// <summary>Faint recordings within the range of a DJ's pitch fader.</summary>
    public static Stage ClubSweep { get; } = Learned(new SweepIndex(), ClubSpeeds, new(Least: 60, PerHour: 0.4));

    /// <summary>Faint recordings at any other speed from two thirds to one and a half.</summary>
    public static Stage FarSpeedSweep { get; } = Learned(new SweepIndex(), FarSpeeds, new(Least: 100, PerHour: 0.4));

    /// <summary>Recordings that are cut and joined anew, or that drift. Only a judge that knows the background can be trusted with those.</summary>
    public static Stage Pieces { get; } = Learned(new PieceIndex(), Unchanged, new(Least: 0, PerHour: 0))
        .When(now => now.Window.Frames >= 2 * PieceIndex.SliceFrames && now.Judge.Rivals is not null && now.Judge.Rule.JudgesPieces());

    /// <summary>Faint recordings, unchanged, in a catalogue that is too large to sweep.</summary>
    public static Stage Faint { get; } = Learned(new QuadIndex(ManyPartners, Triples: 12_000), Unchanged, new(Least: 2000, PerHour: 14));

    /// <summary>Faint recordings from a club, in a catalogue that is too large to sweep at each speed.</summary>
    public static Stage FaintClub { get; } = Learned(new QuadIndex(ManyPartners, Triples: 1800), ClubSpeeds, new(Least: 300, PerHour: 2));

    /// <summary>Those, and sped-up music under a voice.</summary>
    public static Stage FaintSpeed { get; } = Learned(new QuadIndex(ManyPartners, Triples: 100), AllSpeeds, new(Least: 300, PerHour: 2));

    /// <summary>Faint recordings of a DJ who sets key and tempo apart.</summary>
    public static Stage FaintKeyAndTempo { get; } = Learned(new QuadIndex(ManyPartners, Triples: 100), KeysAndTempos, new(Least: 150, PerHour: 0.7));

    private static Stage Learned(ICandidateIndex index, Func<CqtSettings, IEnumerable<Guess>> guesses, CandidateCount count) =>
        new(index, guesses, count) { Map = MapKind.Learned };

    private static bool IsClear(Situation now) => now.Window.View(0).Clarity >= ClearSound;

    private static IEnumerable<Guess> Unchanged(CqtSettings cqt) => [Guess.Unchanged];

    private static IEnumerable<Guess> SingleChanges(CqtSettings cqt) =>
        [.. Guess.Speeds(cqt, WidestSpeed), .. Guess.Pitches(cqt, WidestApart), .. Guess.Tempos(WidestApart).Weighing(4)];

    private static IEnumerable<Guess> SingleChangesOnBins(CqtSettings cqt) => SingleChanges(cqt).Where(guess => guess.Grid == 0);

    private static IEnumerable<Guess> DoubleChanges(CqtSettings cqt) => Guess.PitchesAndTempos(cqt, WidestApart, WidestApart);

    private static IEnumerable<Guess> ClubSpeeds(CqtSettings cqt) => Guess.Speeds(cqt, Guess.FaderFactor);

    private static IEnumerable<Guess> FarSpeeds(CqtSettings cqt) => Guess.Speeds(cqt, Guess.VideoFactor, beyond: Guess.FaderFactor);

    private static IEnumerable<Guess> AllSpeeds(CqtSettings cqt) => [.. ClubSpeeds(cqt).Weighing(18), .. FarSpeeds(cqt).Weighing(7)];

    private static IEnumerable<Guess> KeysAndTempos(CqtSettings cqt) =>
        [.. Guess.Tempos(Guess.FaderFactor).Weighing(18), .. Guess.PitchesAndTempos(cqt, Guess.KeyFactor, Guess.FaderFactor).Weighing(5)];

    private static IEnumerable<Guess> Weighing(this IEnumerable<Guess> guesses, int weight) =>
        guesses.Select(guess => guess with { Weight = weight });
}
