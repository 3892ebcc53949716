namespace Afp.Denoiser;

/// <summary>The files in <c>Models</c>, each trained for one job.</summary>
internal static class ShippedModel
{
    /// <summary>Makes the map and the peaks that a search uses.</summary>
    public const string Detector = "detector";

    /// <summary>Denoises a CQT so that its peaks are the clean music's, as in Akesbi's paper. For evaluations and pictures.</summary>
    public const string Paper = "paper";

    /// <summary>Makes the mask for listening.</summary>
    public const string Denoiser = "denoiser";

    /// <summary>Chooses the learned expander's settings.</summary>
    public const string Expander = "expander";

    /// <summary>Mends a mel spectrogram.</summary>
    public const string Mel2Mel = "mel2mel";

    /// <summary>Turns a mel spectrogram into sound.</summary>
    public const string DiffWave = "diffwave";

    /// <summary>Knows what clean music is like.</summary>
    public const string Diffusion = "diffusion";
}
