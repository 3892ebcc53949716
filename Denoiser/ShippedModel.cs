namespace Afp.Denoiser;

/// <summary>The files in <c>Models</c>, each trained for one job.</summary>
internal static class ShippedModel
{
    /// <summary>Makes the map and the peaks that a search uses.</summary>
    public const string Detector = "detector";

    /// <summary>Denoises a CQT, and makes the mask for listening.</summary>
    public const string Denoiser = "denoiser";

    /// <summary>Chooses the learned expander's settings.</summary>
    public const string Expander = "expander";
}
