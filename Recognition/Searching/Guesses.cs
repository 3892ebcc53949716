using Afp.Recognition.Queries;

namespace Afp.Recognition.Searching;

/// <summary>The sets of guesses under which stages ask their indexes.</summary>
internal static class Guesses
{
    // From half speed to double.
    private const double WidestSpeed = 2;

    // For pitch or tempo by themselves: a fifth lower, and a quarter higher.
    private const double WidestApart = 1.25;

    // A DJ's pitch fader reaches this share either way, and a DJ shifts the key by a semitone or two.
    private const double FaderShare = 0.09;
    private const double WidestKey = 1.14;

    // Short videos play music between these speeds.
    private const double SlowVideo = 0.83;
    private const double FastVideo = 1.52;

    // As near to the widest speed as fills the second table.
    private const double WidestRoughSpeed = 1.9;

    private static readonly double[] LikelyTempos = [0.88, 0.955, 1.045, 1.125];
    private static readonly double[] FarTempos = [0.81, 1.22];

    public static IEnumerable<Guess> Unchanged(CqtSettings cqt) => [Guess.Unchanged];

    /// <summary>Speed, or pitch alone, or tempo alone.</summary>
    public static IEnumerable<Guess> Single(CqtSettings cqt) =>
        [.. Guess.Speeds(cqt, WidestSpeed), .. Guess.Pitches(cqt, WidestApart), .. Guess.Tempos(WidestApart).Weighing(4)];

    public static IEnumerable<Guess> SingleOnBins(CqtSettings cqt) => Single(cqt).Where(guess => guess.Grid == 0);

    /// <summary>Every pitch at every tempo.</summary>
    public static IEnumerable<Guess> Double(CqtSettings cqt) =>
        Guess.Pitches(cqt, WidestApart).SelectMany(pitch => Guess.Tempos(WidestApart, pitch.HalfBins));

    /// <summary>Few, in whole bins, that each stand for their neighbours too: 32 likely ones, which weigh double, and 32 others.</summary>
    public static IEnumerable<Guess> Rough(CqtSettings cqt)
    {
        Guess[] speeds = [.. Guess.Speeds(cqt, WidestRoughSpeed).Select(speed => speed with { TempoSlack = 2 * speed.TempoSlack })];
        IEnumerable<Guess> Keys(double widest) => Guess.Pitches(cqt, widest).Select(key => key with { TempoSlack = FaderShare });
        static Guess AtTempo(double tempo) => new(HalfBins: 0, tempo, TempoSlack: FaderShare / 2);

        Guess[] likely = [.. speeds.Where(speed => speed.Tempo is > SlowVideo and < FastVideo), .. Keys(WidestKey), .. LikelyTempos.Select(AtTempo)];
        IEnumerable<Guess> others = speeds.Concat(Keys(WidestApart)).Concat(FarTempos.Select(AtTempo)).Except(likely);
        return likely.Weighing(2).Concat(others).Where(guess => guess.Grid == 0).Select(guess => guess with { HasPitchSlack = true });
    }

    private static IEnumerable<Guess> Weighing(this IEnumerable<Guess> guesses, int weight) =>
        guesses.Select(guess => guess with { Weight = weight });
}
