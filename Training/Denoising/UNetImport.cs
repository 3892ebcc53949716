using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Training.Networks;
using Onnx;

namespace Afp.Training.Denoising;

/// <summary>Reads back what <see cref="UNetExport"/> wrote, in any release, so that a model can be trained further without its checkpoint.</summary>
internal static class UNetImport
{
    public static (DenoiserRecipe Recipe, float[] Weights) FromOnnx(string name, byte[] onnx)
    {
        using var model = new UNetDenoiser(new OnnxModel(name, onnx, UNetDenoiser.Kind));
        GraphProto graph = ModelProto.Parser.ParseFrom(onnx).Graph;
        List<StoredConv> stored = StoredConv.AllOf(graph);
        UNet network = Candidates(graph, stored, model.HearsTones).FirstOrDefault(candidate => Fits(stored, candidate))
            ?? throw new ModelException(name, "its layers are not those of a network that afp-train makes");

        List<ConvLayer> layers = network.Describe().Layers;
        var weights = new Weights(layers, new float[Weights.Count(layers)]);
        foreach ((StoredConv conv, ConvLayer layer) in stored.Zip(layers))
        {
            conv.CopyTo(weights, layer);
        }

        // A model does not record its losses either, but only those for searching give it a map.
        var losses = new LossWeights { Match = model.MakesMap ? 1 : 0 };
        var recipe = new DenoiserRecipe(network, losses) { Fingerprint = FingerprintSettings.Default with { Cqt = model.Cqt } };
        return (recipe, weights.Values);
    }

    // A model does not record its architecture, but only one has its layers' shapes.
    private static IEnumerable<UNet> Candidates(GraphProto graph, List<StoredConv> stored, bool hearsTones)
    {
        int width = stored is [{ Shape: [long outputs, ..] }, ..] ? (int)outputs : 0;
        int depth = graph.Node.Count(node => node.OpType is "Resize" or "ConvTranspose");
        if (width is < 1 or > UNet.MostWidth || depth > UNet.MostDepth)
        {
            return [];
        }

        return
            from style in Enum.GetValues<UNetStyle>()
            from blocks in Enumerable.Range(1, UNet.MostBlocks)
            select new UNet(style, width, depth) { Blocks = blocks, HearsTones = hearsTones };
    }

    private static bool Fits(List<StoredConv> stored, UNet network)
    {
        List<ConvLayer> layers = network.Describe().Layers;
        return layers.Count == stored.Count && stored.Zip(layers).All(pair => pair.First.Fits(pair.Second));
    }
}
