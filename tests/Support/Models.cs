using Afp.Fingerprint;
using Afp.Training.Denoising;
using Afp.Training.Networks;

namespace Afp.Tests;

/// <summary>Models that no one has trained.</summary>
internal static class Models
{
    public static UNet TinyDetector { get; } = new(UNetStyle.Detector, 8, 1);

    /// <summary>Its heads start at zero, so its map is the raw one.</summary>
    public static byte[] Untrained(UNet network, LossWeights losses, FingerprintSettings settings = null)
    {
        var recipe = new DenoiserRecipe(network, losses) { Fingerprint = settings ?? FingerprintSettings.Default };
        return UNetExport.ToOnnx(recipe, Weights.Initial(network.Describe().Layers, 1).Values);
    }
}
