namespace Afp.Fingerprint;

/// <summary>How far around an alignment <see cref="PeakScorer.BestAlignment"/> looks.</summary>
/// <param name="TempoShare">By what share the tempo may differ, either way.</param>
/// <param name="StepFrames">How far one step of tempo moves the ends of the query.</param>
/// <param name="OffsetFrames">How far the offset may differ, either way: a multiple of 8, up to 64.</param>
internal readonly record struct Leeway(double TempoShare, double StepFrames = Leeway.FineStepFrames, int OffsetFrames = Leeway.UsualOffsetFrames)
{
    public const double CoarseStepFrames = 3;
    public const double FineStepFrames = 0.75;
    public const int UsualOffsetFrames = 8;

    private const double TempoDrift = 0.003;

    /// <summary>For an alignment that is known already. A changed tempo may drift a little, and an unchanged one may not.</summary>
    public static Leeway Around(Alignment known) => new(known.Tempo == 1 ? 0 : TempoDrift);
}
