using Afp.Fingerprint;
using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary><see cref="Salience"/> in operations that pass gradients, on tensors of batch × 1 × frames × bins.</summary>
internal static class DifferentiableSalience
{
    public static Tensor Contrast(Tensor magnitude)
    {
        Tensor overFrames = Averaging(magnitude, 2, Salience.RadiusFrames), overBins = Averaging(magnitude, 3, Salience.RadiusBins);
        Tensor floor = (overFrames.matmul(magnitude.mean([3], keepdim: true)) * Salience.FloorShare) + Salience.SmallestMagnitude;
        Tensor level = (magnitude + floor).log();
        return level - overFrames.matmul(level).matmul(overBins.t());
    }

    /// <summary>With some <paramref name="softness"/>, cells just under the threshold still pass a gradient, so that missed peaks can come back.</summary>
    public static Tensor Sparse(Tensor magnitude, double softness = 0)
    {
        Tensor excess = Contrast(magnitude) - Salience.SparseThreshold;
        return softness == 0 ? excess.relu() : nn.functional.softplus(excess, 1 / softness);
    }

    private static Tensor Averaging(Tensor like, int dimension, int radius)
    {
        Tensor band = ones([like.shape[dimension], like.shape[dimension]], like.dtype, like.device).triu(-radius).tril(radius);
        return band / band.sum(1, keepdim: true);
    }
}
