using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary>The heads of a U-Net in libtorch, each batch × 1 × frames × bins. <see cref="UNetExport"/> is its twin for ONNX.</summary>
internal sealed class UNetForward
{
    private readonly UNet _network;
    private readonly Tensor _magnitude;
    private readonly Tensor _features;
    private readonly Tensor[] _heads;
    private Tensor? _evidence;

    public UNetForward(UNet network, Tensor flatWeights, Tensor magnitude, Tensor features, Tensor tones)
    {
        _network = network;
        _magnitude = magnitude;
        _features = features;
        long batch = features.shape[0];
        long frames = features.shape[2];
        long bins = features.shape[3];
        long paddedFrames = frames + Missing(frames, network.StrideFrames());
        long paddedBins = bins + Missing(bins, network.StrideBins());

        var layers = new TorchLayers(network.Describe().Layers, flatWeights);
        Tensor folded = network.Build(layers, Pad(features, paddedFrames, paddedBins), Pad(tones, paddedFrames / ToneFeatures.RowFrames, paddedBins));
        Tensor unfolded = folded.reshape(batch, network.Fold(), network.Heads, -1, paddedBins).permute(0, 2, 3, 1, 4).reshape(batch, network.Heads, -1, paddedBins);
        _heads = unfolded.narrow(2, 0, frames).narrow(3, 0, bins).split(1, 1);
    }

    public Tensor Magnitude => _magnitude * _heads[UNet.GainHead].clamp(UNet.LowestLogGain, UNet.HighestLogGain).exp();

    public Tensor PeakLogits => _heads[UNet.PeakHead] + UNet.PeakPriorLogit;

    public Tensor Evidence => _evidence ??= _heads[UNet.EvidenceHead] + TrustedRawEvidence();

    public Tensor MaskLogits => _heads[UNet.MaskHead];

    public static long Missing(long size, int multiple) => (multiple - (size % multiple)) % multiple;

    private static Tensor Pad(Tensor planes, long rows, long bins)
    {
        bool isFull = planes.shape[2] >= rows && planes.shape[3] == bins;
        return isFull ? planes : nn.functional.pad(planes, [0, bins - planes.shape[3], 0, rows - planes.shape[2]]);
    }

    private Tensor TrustedRawEvidence()
    {
        Tensor raw = _features.narrow(1, UNetFeatures.EvidencePlane, 1);
        return _network.IsDetector ? raw * (_heads[UNet.TrustHead] + 1) : raw;
    }
}
