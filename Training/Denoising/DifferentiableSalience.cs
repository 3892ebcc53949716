using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary><see cref="Salience"/> in operations that pass gradients, on tensors of batch × 1 × frames × bins.</summary>
internal static class DifferentiableSalience
{
    public static Tensor Contrast(Tensor magnitude) => ContrastOfLevel(Level(magnitude));

    public static Tensor Level(Tensor magnitude)
    {
        Tensor meanNearby = Averaging(magnitude, 2, Salience.RadiusFrames).matmul(magnitude.mean([3], keepdim: true));
        return (magnitude + (meanNearby * Salience.FloorShare) + Salience.SmallestMagnitude).log();
    }

    public static Tensor ContrastOfLevel(Tensor level) =>
        level - Averaging(level, 2, Salience.RadiusFrames).matmul(level).matmul(Averaging(level, 3, Salience.RadiusBins).t());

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
