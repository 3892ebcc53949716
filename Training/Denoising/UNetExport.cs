using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Training.Networks;

namespace Afp.Training.Denoising;

/// <summary>Writes a U-Net as an ONNX model that takes any number of frames. Heads that no loss trained are left out.</summary>
internal static class UNetExport
{
    public static byte[] ToOnnx(DenoiserRecipe recipe, float[] values, double? peakFloor = null)
    {
        UNet network = recipe.Network;
        CqtSettings cqt = recipe.Fingerprint.Cqt;
        (List<ConvLayer> layers, int reachFrames) = network.Describe();
        var graph = new OnnxGraph(new Weights(layers, values));
        object[] mapShape = [1, 1, "frames", cqt.Bins];
        string magnitude = graph.Input(UNetDenoiser.MagnitudeInput, mapShape);
        string features = graph.Input(UNetDenoiser.FeaturesInput, 1, UNetFeatures.Count, "frames", cqt.Bins);

        long extraBins = UNetForward.Missing(cqt.Bins, network.StrideBins()), paddedBins = cqt.Bins + extraBins;
        string frames = graph.Slice(graph.Node("Shape", [features]), 0, 2, 3);
        string padding = Padding(graph, frames, network.StrideFrames(), extraBins);
        string tones = network.HearsTones ? PaddedTones(graph, network, cqt.Bins, extraBins) : "";
        string folded = network.Build(graph, graph.Node("Pad", [features, padding]), tones);
        string unfolded = graph.Transpose(graph.Node("Reshape", [folded, graph.Integers(network.Fold(), network.Heads, -1, paddedBins)]), 1, 2, 0, 3);
        string heads = graph.Node("Reshape", [unfolded, graph.Integers(1, network.Heads, -1, paddedBins)]);
        string Head(int head) => graph.Node("Slice",
        [
            heads, graph.Integers(head, 0, 0),
            graph.Node("Concat", [graph.Integers(head + 1), frames, graph.Integers(cqt.Bins)], OnnxGraph.Attribute("axis", 0)), graph.Integers(1, 2, 3),
        ]);

        string logGain = graph.Node("Clip", [Head(UNet.GainHead), graph.Floats([UNet.LowestLogGain]), graph.Floats([UNet.HighestLogGain])]);
        graph.Output(UNetDenoiser.MagnitudeOutput, graph.Node("Mul", [magnitude, graph.Node("Exp", [logGain])]), mapShape);
        if (recipe.Losses.Peaks > 0 || recipe.Losses.PeakTversky > 0)
        {
            graph.Output(UNetDenoiser.PeaksOutput, graph.Node("Sigmoid", [graph.Add(Head(UNet.PeakHead), graph.Floats([UNet.PeakPriorLogit]))]), mapShape);
        }

        if (recipe.Losses.TrainsMap)
        {
            string rawEvidence = graph.Slice(features, 1, UNetFeatures.EvidencePlane, UNetFeatures.EvidencePlane + 1);
            string trusted = network.IsDetector ? graph.Node("Mul", [rawEvidence, graph.Add(Head(UNet.TrustHead), graph.Floats([1]))]) : rawEvidence;
            graph.Output(UNetDenoiser.EvidenceOutput, graph.Add(Head(UNet.EvidenceHead), trusted), mapShape);
        }

        if (recipe.Losses.Mask > 0)
        {
            graph.Output(UNetDenoiser.MaskOutput, graph.Node("Sigmoid", [Head(UNet.MaskHead)]), mapShape);
        }

        return graph.ToBytes(UNetDenoiser.Kind, new()
        {
            [UNetDenoiser.CqtKey] = SettingsJson.Write(cqt),
            [UNetDenoiser.StrideKey] = network.StrideFrames(),
            [UNetDenoiser.ReachKey] = reachFrames,
            [UNetDenoiser.HeldNotesKey] = recipe.Losses.Rivals > 0,

            // A Tversky loss drives the head to a yes or a no; cross-entropy leaves chances, of which the best are taken.
            [UNetDenoiser.PeakFloorKey] = peakFloor ?? (recipe.Losses.PeakTversky > 0 ? 0.5 : 0),
        });
    }

    private static string PaddedTones(OnnxGraph graph, UNet network, int bins, long extraBins)
    {
        string tones = graph.Input(UNetDenoiser.TonesInput, 1, ToneFeatures.Count, "rows", bins);
        string rows = graph.Slice(graph.Node("Shape", [tones]), 0, 2, 3);
        return graph.Node("Pad", [tones, Padding(graph, rows, network.StrideFrames() / ToneFeatures.RowFrames, extraBins)]);
    }

    /// <summary>The pads that bring a length up to a multiple.</summary>
    private static string Padding(OnnxGraph graph, string length, int multiple, long extraBins)
    {
        string extra = graph.Node("Mod", [graph.Node("Neg", [length]), graph.Integers(multiple)]);
        return graph.Node("Concat", [graph.Integers(0, 0, 0, 0, 0, 0), extra, graph.Integers(extraBins)], OnnxGraph.Attribute("axis", 0));
    }
}
