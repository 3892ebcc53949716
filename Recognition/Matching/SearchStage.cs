using Afp.Fingerprint;

namespace Afp.Recognition.Matching;

/// <summary>A change of pitch and tempo to try, give or take <c>TempoSlack</c>, and how many of the query's triples to try it with.</summary>
internal sealed record Guess(int HalfBins, double Tempo, double TempoSlack, int Triples);

/// <summary>One step of the cascade: what is looked up, and how many of the places with the most votes are verified.</summary>
internal sealed record SearchStage(Lens Lens, IReadOnlyList<Guess> Guesses, int Candidates);

/// <summary>The steps of the cascade, cheapest first. In a larger catalogue the true place has more rivals, so more places are verified.</summary>
internal sealed class SearchStages(CqtSettings cqt, double catalogHours)
{
    /// <summary>Covers a fifth slower, and a quarter faster.</summary>
    private const double WidestFactor = 1.25;

    /// <summary>The range of a DJ's pitch fader, in which hard recordings are searched too.</summary>
    private const double ClubFactor = 1.09;

    // Within half of this step, most times stay in their cell of a key.
    private const double TempoStep = 1.066;
    private const double FreeTempoSlack = 0.04;

    // Past this size, verifying yet more places would cost more time than it finds tracks.
    private const double LargestScaledHours = 2000;

    private readonly double _halfBin = Math.Pow(2, 0.5 / cqt.BinsPerOctave);

    public SearchStage Quick => field ??= new(Lens.Brief, [new(0, 1, 0, 350)], Candidates(12, perHour: 0.02));

    public SearchStage Raw => field ??= new(Lens.Plain, [new(0, 1, 0, 3000)], Candidates(100, perHour: 0.4));

    /// <summary>A change of speed, of pitch or of tempo.</summary>
    public SearchStage Changed => field ??= new(Lens.Brief,
        [.. Speeds(WidestFactor, 150), .. Steps(_halfBin, WidestFactor).Select(shift => new Guess(shift, 1, 0, 150)), .. FreeTempos(0, 600)], Candidates(40, perHour: 0.15));

    /// <summary>Pitch and tempo both changed, each by its own amount.</summary>
    public SearchStage Combined => field ??= new(Lens.Brief, [.. Steps(_halfBin, WidestFactor).SelectMany(shift => FreeTempos(shift, 60))], Candidates(12, perHour: 0.05));

    public SearchStage Deep => field ??= new(Lens.Learned, [new(0, 1, 0, 12_000)], Candidates(2000, perHour: 14));

    public SearchStage Club => field ??= new(Lens.Learned, [.. Speeds(ClubFactor, 1800)], Candidates(500, perHour: 3));

    private static IEnumerable<int> Steps(double step, double widest)
    {
        int most = (int)Math.Round(Math.Log(widest, step));
        return Enumerable.Range(-most, (2 * most) + 1).Where(steps => steps != 0);
    }

    // Centred on half steps, so that the slack of the two nearest guesses meets at no change.
    private static IEnumerable<Guess> FreeTempos(int shift, int triples) =>
        Steps(TempoStep, WidestFactor * Math.Sqrt(TempoStep)).Select(step => new Guess(shift, Math.Pow(TempoStep, step - (0.5 * Math.Sign(step))), FreeTempoSlack, triples));

    private IEnumerable<Guess> Speeds(double widest, int triples) => Steps(_halfBin, widest).Select(shift => new Guess(shift, Math.Pow(_halfBin, shift), (_halfBin - 1) / 2, triples));

    private int Candidates(int least, double perHour) => Math.Max(least, (int)(perHour * Math.Min(catalogHours, LargestScaledHours)));
}
