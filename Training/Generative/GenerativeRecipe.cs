using System.Text.Json.Serialization;
using Onnx;

namespace Afp.Training.Generative;

/// <summary>The size and the examples of one of the generative networks.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Mel2MelRecipe), ShippedModel.Mel2Mel)]
[JsonDerivedType(typeof(DiffWaveRecipe), ShippedModel.DiffWave)]
[JsonDerivedType(typeof(DiffusionRecipe), ShippedModel.Diffusion)]
internal abstract record GenerativeRecipe(int Width)
{
    /// <summary>Reads back what <see cref="ToOnnx"/> wrote.</summary>
    public static (GenerativeRecipe Recipe, Weights Weights) FromOnnx(string name, byte[] onnx, string kind)
    {
        using var model = new OnnxModel(name, onnx, kind);
        GenerativeRecipe recipe = Blueprint.Of<GenerativeRecipe>(model) ?? throw Blueprint.Foreign(name);
        List<ConvLayer> layers = recipe.ExportedLayers();
        List<StoredWeights> stored = StoredWeights.ByName(ModelProto.Parser.ParseFrom(onnx).Graph, layers);
        return StoredWeights.Fit(stored, layers) ? (recipe, StoredWeights.Join(stored, layers)) : throw Blueprint.Foreign(name);
    }

    public abstract string Kind();

    public abstract int MusicRate();

    /// <summary>Those of the network that afp runs.</summary>
    public abstract List<ConvLayer> ExportedLayers();

    /// <summary>The same, and after them any that only training needs.</summary>
    public virtual List<ConvLayer> Layers() => ExportedLayers();

    public abstract ITrainingTask TaskFor(TrainingData data);

    public byte[] ToOnnx(float[] values, bool inHalfPrecision = false)
    {
        var graph = new OnnxGraph();
        Dictionary<string, object> metadata = Write(graph, new OnnxLayers(graph, new Weights(ExportedLayers(), values), inHalfPrecision));
        metadata[Blueprint.Key] = Blueprint.Write(this);
        return graph.ToBytes(Kind(), metadata);
    }

    /// <summary>Returns what afp must know to run the graph.</summary>
    protected abstract Dictionary<string, object> Write(OnnxGraph graph, OnnxLayers layers);
}
