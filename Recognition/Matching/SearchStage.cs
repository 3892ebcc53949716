using Afp.Fingerprint;

namespace Afp.Recognition.Matching;

/// <summary>A change of pitch and tempo to try, give or take <c>TempoSlack</c>, and how many of the query's triples to try it with.</summary>
internal sealed record Guess(int HalfBins, double Tempo, double TempoSlack, int Triples);

/// <summary>One step of the cascade: what is looked up, and how many of the places with the most votes are verified.</summary>
internal sealed record SearchStage(Lens Lens, IReadOnlyList<Guess> Guesses, int Candidates);

/// <summary>The steps of the cascade, cheapest first.</summary>
internal sealed class SearchStages
{
    /// <summary>Covers a fifth slower, and a quarter faster.</summary>
    private const double WidestFactor = 1.25;

    /// <summary>The range of a DJ's pitch fader, in which hard recordings are searched too.</summary>
    private const double ClubFactor = 1.09;

    private const double TempoStep = 1.066;

    private SearchStages(CqtSettings cqt)
    {
        double halfBin = Math.Pow(2, 0.5 / cqt.BinsPerOctave);
        IEnumerable<int> Steps(double step, double widest) => Math.Round(Math.Log(widest, step)) is var most ? Enumerable.Range(-(int)most, (2 * (int)most) + 1).Where(i => i != 0) : [];
        IEnumerable<Guess> Speeds(double widest, int triples) => Steps(halfBin, widest).Select(shift => new Guess(shift, Math.Pow(halfBin, shift), (halfBin - 1) / 2, triples));
        Guess FreeTempo(int shift, int step, int triples) => new(shift, Math.Pow(TempoStep, step - (0.5 * Math.Sign(step))), 0.04, triples);
        IEnumerable<int> tempoSteps = Steps(TempoStep, WidestFactor * 1.01);
        Guess[] Unchanged(int triples) => [new(0, 1, 0, triples)];
        int T(string k, int d) => (int)Tune.Get(k, d);

        Quick = new(Lens.Brief, Unchanged(T("qn", 250)), 12);
        Raw = new(Lens.Plain, Unchanged(T("rn", 3000)), T("rc", 100));
        Changed = new(Lens.Brief,
        [
            .. Speeds(WidestFactor, T("cn", 150)),
            .. Steps(halfBin, WidestFactor).Select(shift => new Guess(shift, 1, 0, T("cn", 150))),
            .. tempoSteps.Select(step => FreeTempo(0, step, T("tn", 600))),
        ], T("cc", 40));
        Combined = new(Lens.Brief, [.. Steps(halfBin, WidestFactor).SelectMany(shift => tempoSteps.Select(step => FreeTempo(shift, step, T("on", 60))))], T("oc", 12));
        Deep = new(Lens.Learned, Unchanged(T("dn", 8000)), T("dc", 1000));
        Club = new(Lens.Learned, [.. Speeds(ClubFactor, T("kn", 2000))], T("kc", 400));
    }

    public static SearchStages For(CqtSettings cqt) => new(cqt);

    public SearchStage Quick { get; }

    public SearchStage Raw { get; }

    /// <summary>A change of speed, of pitch or of tempo.</summary>
    public SearchStage Changed { get; }

    /// <summary>Pitch and tempo both changed, each by its own amount.</summary>
    public SearchStage Combined { get; }

    public SearchStage Deep { get; }

    public SearchStage Club { get; }
}
