namespace Afp.Fingerprint;

/// <summary>Everything that shapes a reference's fingerprint. A catalogue records its settings and is always read with them.</summary>
internal sealed record FingerprintSettings
{
    public static FingerprintSettings Default { get; } = new();

    public CqtSettings Cqt { get; init; } = new();

    public int PeakRadiusFrames { get; init; } = 2;

    public int PeakRadiusBins { get; init; } = 1;

    public int PeaksPerSecond { get; init; } = 80;

    /// <summary>How many of the strongest landmarks a second are the root of a quad.</summary>
    public int QuadsPerSecond { get; init; } = 14;

    /// <summary>For what was stored in format 1. Only the CQT binds, since peaks of any scheme are scored alike.</summary>
    public FingerprintSettings WithCurrentPeaks() => Default with { Cqt = Cqt };

    public bool IsValid() =>
        Cqt?.IsValid() == true && PeakRadiusFrames is >= 1 and <= 15 && PeakRadiusBins is >= 1 and <= 8
        && PeaksPerSecond is >= 5 and <= 200 && QuadsPerSecond is >= 1 and <= 100;
}
