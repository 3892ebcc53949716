using Afp.Denoiser;
using Afp.Training.Networks;
using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary>The heads of a U-Net in libtorch, each batch × 1 × frames × bins. <see cref="UNetExport"/> is its twin for ONNX.</summary>
internal sealed record UNetForward(Tensor Magnitude, Tensor PeakLogits, Tensor Evidence, Tensor MaskLogits)
{
    public static UNetForward Of(UNet network, Tensor flatWeights, Tensor magnitude, Tensor features)
    {
        long batch = features.shape[0], frames = features.shape[2], bins = features.shape[3];
        long extraFrames = Missing(frames, network.StrideFrames()), extraBins = Missing(bins, network.StrideBins());
        Tensor padded = extraFrames + extraBins == 0 ? features : nn.functional.pad(features, [0, extraBins, 0, extraFrames]);
        Tensor heads = network.Build(new TorchLayers(network.Describe().Layers, flatWeights), padded)
            .reshape(batch, network.Fold(), UNet.Heads, -1, bins + extraBins).permute(0, 2, 3, 1, 4)
            .reshape(batch, UNet.Heads, -1, bins + extraBins).narrow(2, 0, frames).narrow(3, 0, bins);
        Tensor[] head = heads.split(1, 1);
        return new(
            magnitude * head[UNet.GainHead].clamp(UNet.LowestLogGain, UNet.HighestLogGain).exp(),
            head[UNet.PeakHead] + UNet.PeakPriorLogit,
            head[UNet.EvidenceHead] + features.narrow(1, UNetFeatures.EvidencePlane, 1),
            head[UNet.MaskHead]);
    }

    public static long Missing(long size, int multiple) => (multiple - (size % multiple)) % multiple;
}
