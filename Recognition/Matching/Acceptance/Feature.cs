using Afp.Fingerprint;

namespace Afp.Recognition.Matching.Acceptance;

/// <summary>One input of the acceptance rule, under the name that its weight has in the rule's file.</summary>
internal sealed record Feature(string Name, Func<Observation, double> Of)
{
    public const string Constant = "constant";

    private const double TenSecondsFrames = 625;

    /// <summary>For a place that was judged on the raw map alone. Floors keep silence and tiny overlaps from looking decisive.</summary>
    public static IReadOnlyList<Feature> RawOnly { get; } =
    [
        new(Constant, _ => 1),
        .. OfFit("raw", seen => seen.Raw),
        new("logClarity", seen => Math.Log(Math.Clamp(seen.Clarity, 0.45, 4))),
        new("logOverlap", seen => Math.Log(Math.Max(seen.OverlapFrames, 60) / TenSecondsFrames)),
        new("isChanged", seen => seen.IsChanged ? 1 : 0),
    ];

    /// <summary>For one that was judged on the learned map too.</summary>
    public static IReadOnlyList<Feature> BothMaps { get; } = [.. RawOnly, .. OfFit("learned", seen => seen.Learned.GetValueOrDefault())];

    private static Feature[] OfFit(string map, Func<Observation, Fit> fit) =>
    [
        new($"{map}.logScore", seen => Math.Log(Math.Max(fit(seen).Score, 1))),
        new($"{map}.logChanceSpread", seen => Math.Log(Math.Max(fit(seen).ChanceSpread, 0.6))),
        new($"{map}.logPatchNorm", seen => Math.Log(Math.Max(fit(seen).PatchNorm, 0.8))),
        new($"{map}.logPeakNorm", seen => Math.Log(Math.Max(fit(seen).PeakNorm, 0.8))),
    ];
}

/// <summary>A feature and its weight.</summary>
internal sealed record Term(Feature Feature, double Weight);
