using Onnx;

namespace Afp.Training.Denoising;

/// <summary>Reads back what <see cref="UNetExport"/> wrote, in any release, so that a model can be trained further without its checkpoint.</summary>
internal static class UNetImport
{
    public static (DenoiserRecipe Recipe, float[] Weights) FromOnnx(string name, byte[] onnx)
    {
        using var loaded = new OnnxModel(name, onnx, UNetDenoiser.Kind);
        using var model = new UNetDenoiser(loaded);
        GraphProto graph = ModelProto.Parser.ParseFrom(onnx).Graph;
        UNet? recorded = Blueprint.Of<UNet>(loaded);
        if (recorded?.Problem() is not null)
        {
            throw Blueprint.Foreign(name);
        }

        List<StoredWeights> stored = recorded is null ? StoredWeights.InOrder(graph) : StoredWeights.ByName(graph, recorded.Describe().Layers);
        IEnumerable<UNet> candidates = recorded is null ? Guesses(graph, stored, model.HearsTones) : [recorded];
        UNet network = candidates.FirstOrDefault(candidate => StoredWeights.Fit(stored, candidate.Describe().Layers)) ?? throw Blueprint.Foreign(name);

        // A model does not record its losses, but only those for searching give it a map.
        var losses = new LossWeights { Match = model.MakesMap ? 1 : 0 };
        var recipe = new DenoiserRecipe(network, losses) { Fingerprint = FingerprintSettings.Default with { Cqt = model.Cqt } };
        return (recipe, StoredWeights.Join(stored, network.Describe().Layers).Values);
    }

    // An older model has no blueprint, but only one network has its layers' shapes.
    private static IEnumerable<UNet> Guesses(GraphProto graph, List<StoredWeights> stored, bool hearsTones)
    {
        int width = stored is [{ Shape: [long outputs, ..] }, ..] ? (int)outputs : 0;
        int depth = graph.Node.Count(node => node.OpType is "Resize" or "ConvTranspose");
        return
            from style in new[] { UNetStyle.Light, UNetStyle.Paper, UNetStyle.Detector }
            from blocks in Enumerable.Range(1, UNet.MostBlocks)
            let network = new UNet(style, width, depth) { Blocks = blocks, HearsTones = hearsTones }
            where network.Problem() is null
            select network;
    }
}
