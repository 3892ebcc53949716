using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary>What lies within some frames and bins of each cell, itself included, on tensors of batch × 1 × frames × bins.</summary>
internal static class Neighbours
{
    public static Tensor Highest(Tensor map, long radiusFrames, long radiusBins) =>
        nn.functional.max_pool2d(map, [(2 * radiusFrames) + 1, (2 * radiusBins) + 1], [1, 1], [radiusFrames, radiusBins]);

    public static Tensor Sum(Tensor map, long radiusFrames, long radiusBins) =>
        nn.functional.avg_pool2d(map, [(2 * radiusFrames) + 1, (2 * radiusBins) + 1], [1, 1], [radiusFrames, radiusBins], divisor_override: 1);
}
