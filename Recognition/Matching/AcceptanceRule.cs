using Afp.Fingerprint;

namespace Afp.Recognition.Matching;

/// <summary>All that is known of one candidate.</summary>
/// <param name="Raw">Its fit on the raw map.</param>
/// <param name="Learned">Its fit on the denoiser's map, if that was made.</param>
/// <param name="Clarity">The query's clarity. A true match of clear sound would score very high, so a middling score speaks against it.</param>
/// <param name="Frames">How many of the query's frames lie on the track.</param>
/// <param name="IsChanged">Whether it needs a change of tempo or pitch, of which there are many to get lucky with.</param>
internal sealed record Observation(Fit Raw, Fit? Learned, float Clarity, double Frames, bool IsChanged)
{
    /// <summary>The inputs of the rule. Floors keep silence and tiny overlaps from looking decisive.</summary>
    public double[] Features() =>
    [
        1, Math.Log(Math.Max(Raw.Score, 1)), .. Shape(Raw), Math.Log(Math.Clamp(Clarity, 0.45, 4)), Math.Log(Math.Max(Frames, 60) / 625), IsChanged ? 1 : 0,
        .. Learned is { } learned ? (double[])[Math.Log(Math.Max(learned.Score, 1)), .. Shape(learned)] : [],
    ];

    private static double[] Shape(Fit fit) => [Math.Log(Math.Max(fit.ChanceSpread, 0.6)), Math.Log(Math.Max(fit.PatchNorm, 0.8)), Math.Log(Math.Max(fit.PeakNorm, 0.8))];
}

/// <summary>
/// Turns an observation into odds: a logistic model, fitted with the <c>calibrate</c> benchmark, less a term for the
/// size of the catalogue, since every hour is more music to resemble by chance.
/// </summary>
internal static class AcceptanceRule
{
    /// <summary>A match is reported from these log odds up.</summary>
    public const double Accepted = 0.7;

    /// <summary>From here up, the rest of the cascade is skipped.</summary>
    public const double Sure = 5;

    private const double CalibrationHours = 18;

    // The model is fitted where right and wrong candidates meet, and rises too slowly far above that. Hardly any wrong
    // one scores this much, so each further point counts in full.
    private const double BeyondChanceScore = 17;

    private static readonly double[] RawWeights = [-19.78, 10.61, -5.89, -2.66, -1.88, -2.77, -0.26, -1.49];
    private static readonly double[] LearnedWeights = [-23.91, 3.56, -1.44, -2.70, -0.47, -1.97, -0.63, -1.87, 9.67, -5.12, -0.86, -3.12];

    public static double LogOdds(Observation observation, double catalogHours) =>
        observation.Features().Zip(observation.Learned is null ? RawWeights : LearnedWeights, (feature, weight) => feature * weight).Sum()
        + Math.Max(0, observation.Raw.Score - BeyondChanceScore) - SizePenalty(catalogHours);

    // A small catalogue earns only a little: its tracks tend to resemble each other, and the queries too.
    public static double SizePenalty(double catalogHours) => Math.Log((catalogHours + CalibrationHours) / (2 * CalibrationHours));

    public static double Confidence(double logOdds) => 1 / (1 + Math.Exp(-logOdds));
}
