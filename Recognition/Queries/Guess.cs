using Afp.Fingerprint.Sketching;

namespace Afp.Recognition.Queries;

/// <summary>A change of pitch and tempo that the query may have been through.</summary>
/// <param name="HalfBins">How much higher the query sounds.</param>
/// <param name="Tempo">How much faster it is.</param>
/// <param name="TempoSlack">By what share the true tempo may differ from that.</param>
internal sealed record Guess(int HalfBins, double Tempo, double TempoSlack)
{
    // Within half of this step, most times stay in their cell of a key.
    private const double TempoStep = 1.066;
    private const double FreeTempoSlack = 0.04;

    public static Guess Unchanged { get; } = new(0, 1, 0);

    /// <summary>An index that shares its work among guesses gives this one so many shares.</summary>
    public int Weight { get; init; } = 1;

    /// <summary>Whether it also stands for the pitches half a bin to either side.</summary>
    public bool HasPitchSlack { get; init; }

    public Warp Warp => new(Tempo, BinShift);

    /// <inheritdoc cref="Alignment.Grid"/>
    public int Grid => AlignedAt(0).Grid;

    /// <inheritdoc cref="Alignment.BinShift"/>
    public int BinShift => AlignedAt(0).BinShift;

    /// <summary>Whether the tempo is so unsure that a place is known only to a quarter of a second.</summary>
    public bool IsRough => TempoSlack > 0.01;

    /// <summary>Pitch and tempo changed by one factor, of up to <paramref name="widest"/> times either way, in steps of half a bin.</summary>
    public static IEnumerable<Guess> Speeds(CqtSettings cqt, double widest)
    {
        double step = HalfBinFactor(cqt);
        return Steps(step, widest).Select(halfBins => new Guess(halfBins, Math.Pow(step, halfBins), TempoSlack: (step - 1) / 2));
    }

    /// <summary>Pitch alone.</summary>
    public static IEnumerable<Guess> Pitches(CqtSettings cqt, double widest) =>
        Steps(HalfBinFactor(cqt), widest).Select(halfBins => new Guess(halfBins, 1, 0));

    /// <summary>Any tempo at one pitch. They lie on half steps, so that the slack of the two nearest meets at no change.</summary>
    public static IEnumerable<Guess> Tempos(double widest, int halfBins = 0) =>
        Steps(TempoStep, widest * Math.Sqrt(TempoStep))
            .Select(step => new Guess(halfBins, Math.Pow(TempoStep, step - (0.5 * Math.Sign(step))), FreeTempoSlack));

    public Alignment AlignedAt(double offset) => new(offset, Tempo, HalfBins);

    private static double HalfBinFactor(CqtSettings cqt) => Math.Pow(2, 0.5 / cqt.BinsPerOctave);

    private static IEnumerable<int> Steps(double step, double widest)
    {
        int most = (int)Math.Round(Math.Log(widest, step));
        return Enumerable.Range(-most, (2 * most) + 1).Where(steps => steps != 0);
    }
}
