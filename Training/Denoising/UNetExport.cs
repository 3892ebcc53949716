namespace Afp.Training.Denoising;

/// <summary>Writes a U-Net as an ONNX model that takes any number of frames. Heads that no loss trained are left out.</summary>
internal static class UNetExport
{
    public static byte[] ToOnnx(DenoiserRecipe recipe, float[] values, double? peakFloor = null, bool inHalfPrecision = false)
    {
        UNet network = recipe.Network;
        CqtSettings cqt = recipe.Fingerprint.Cqt;
        (List<ConvLayer> listed, int reachFrames) = network.Describe();
        var graph = new OnnxGraph();
        var layers = new OnnxLayers(graph, new Weights(listed, values), inHalfPrecision);
        object[] mapShape = [1, 1, "frames", cqt.Bins];
        string magnitude = graph.Input(UNetDenoiser.MagnitudeInput, mapShape);
        string features = graph.Input(UNetDenoiser.FeaturesInput, 1, UNetFeatures.Count, "frames", cqt.Bins);

        long extraBins = UNetForward.Missing(cqt.Bins, network.StrideBins()), paddedBins = cqt.Bins + extraBins;
        string frames = graph.Length(features, Axis.Frames);
        string padding = Padding(graph, frames, network.StrideFrames(), extraBins);
        string tones = network.HearsTones ? PaddedTones(graph, network, cqt.Bins, extraBins) : "";
        string folded = network.Build(layers, graph.Node("Pad", [features, padding]), tones);
        string unfolded = graph.Transpose(graph.Reshape(folded, network.Fold(), network.Heads, -1, paddedBins), 1, 2, 0, 3);
        string heads = graph.Reshape(unfolded, 1, network.Heads, -1, paddedBins);
        string Head(int head) => graph.Node("Slice",
        [
            heads, graph.Integers(head, 0, 0),
            graph.Node("Concat", [graph.Integers(head + 1), frames, graph.Integers(cqt.Bins)], OnnxGraph.Attribute("axis", 0)), graph.Integers(1, 2, 3),
        ]);

        string logGain = graph.Node("Clip", [Head(UNet.GainHead), graph.Floats([UNet.LowestLogGain]), graph.Floats([UNet.HighestLogGain])]);
        graph.Output(UNetDenoiser.MagnitudeOutput, layers.Multiply(magnitude, layers.Apply(Curve.Exp, logGain)), mapShape);
        if (recipe.Losses.Peaks > 0 || recipe.Losses.PeakTversky > 0)
        {
            graph.Output(UNetDenoiser.PeaksOutput, layers.Apply(Curve.Sigmoid, layers.Scale(Head(UNet.PeakHead), 1, UNet.PeakPriorLogit)), mapShape);
        }

        if (recipe.Losses.TrainsMap)
        {
            string rawEvidence = layers.Channels(features, UNetFeatures.EvidencePlane, 1);
            string trusted = network.IsDetector ? layers.Multiply(rawEvidence, layers.Scale(Head(UNet.TrustHead), 1, shift: 1)) : rawEvidence;
            graph.Output(UNetDenoiser.EvidenceOutput, layers.Add(Head(UNet.EvidenceHead), trusted), mapShape);
        }

        if (recipe.Losses.Mask > 0)
        {
            graph.Output(UNetDenoiser.MaskOutput, layers.Apply(Curve.Sigmoid, Head(UNet.MaskHead)), mapShape);
        }

        return graph.ToBytes(UNetDenoiser.Kind, Metadata(recipe, reachFrames, peakFloor));
    }

    private static Dictionary<string, object> Metadata(DenoiserRecipe recipe, int reachFrames, double? peakFloor)
    {
        var metadata = new Dictionary<string, object>
        {
            [Blueprint.Key] = Blueprint.Write(recipe.Network),
            [UNetDenoiser.CqtKey] = SettingsJson.Write(recipe.Fingerprint.Cqt),
            [UNetDenoiser.StrideKey] = recipe.Network.StrideFrames(),
            [UNetDenoiser.ReachKey] = reachFrames,
            [UNetDenoiser.HeldNotesKey] = recipe.Losses.Rivals > 0,

            // A Tversky loss drives the head to a yes or a no; cross-entropy leaves chances, of which the best are taken.
            [UNetDenoiser.PeakFloorKey] = peakFloor ?? (recipe.Losses.PeakTversky > 0 ? 0.5 : 0),
        };
        if (recipe.Network.SeesAll)
        {
            metadata[UNetDenoiser.BlockKey] = recipe.CropFrames;
        }

        return metadata;
    }

    private static string PaddedTones(OnnxGraph graph, UNet network, int bins, long extraBins)
    {
        string tones = graph.Input(UNetDenoiser.TonesInput, 1, ToneFeatures.Count, "rows", bins);
        string rows = graph.Length(tones, Axis.Frames);
        return graph.Node("Pad", [tones, Padding(graph, rows, network.StrideFrames() / ToneFeatures.RowFrames, extraBins)]);
    }

    /// <summary>The pads that bring a length up to a multiple.</summary>
    private static string Padding(OnnxGraph graph, string length, int multiple, long extraBins)
    {
        string extra = graph.Node("Mod", [graph.Node("Neg", [length]), graph.Integers(multiple)]);
        return graph.Node("Concat", [graph.Integers(0, 0, 0, 0, 0, 0), extra, graph.Integers(extraBins)], OnnxGraph.Attribute("axis", 0));
    }
}
