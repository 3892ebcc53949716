using System.Numerics.Tensors;

namespace Afp.Training.Networks;

/// <summary>
/// A network's weights in one array: for each layer its kernel, then its bias. Kernels are stored with their second
/// dimension last, the layout that <see cref="TorchLayers"/> computes in.
/// </summary>
internal sealed record Weights(IReadOnlyList<ConvLayer> Layers, float[] Values)
{
    public static int Count(IEnumerable<ConvLayer> layers) => layers.Sum(layer => layer.WeightCount + layer.Outputs);

    /// <summary>He's initialisation, from afp's own generator so that a seed means the same on every device.</summary>
    public static Weights Initial(IReadOnlyList<ConvLayer> layers, long seed)
    {
        var weights = new Weights(layers, new float[Count(layers)]);
        foreach (ConvLayer layer in layers)
        {
            float scale = layer.InitialGain * MathF.Sqrt(2f / Math.Max(1, layer.FanIn));
            TensorPrimitives.Multiply(Seeds.Random(seed, layer.Name).WhiteNoise(layer.WeightCount), scale, weights.Kernel(layer));
        }

        return weights;
    }

    /// <summary>Overwrites the layers that an earlier network had too. A discriminator is one that it may lack.</summary>
    public Weights Taking(Weights? earlier)
    {
        foreach (ConvLayer layer in Layers.Intersect(earlier?.Layers ?? []))
        {
            earlier!.Kernel(layer).CopyTo(Kernel(layer));
            earlier.Bias(layer).CopyTo(Bias(layer));
        }

        return this;
    }

    public Span<float> Kernel(ConvLayer layer) => Values.AsSpan(Start(layer), layer.WeightCount);

    public Span<float> Bias(ConvLayer layer) => Values.AsSpan(Start(layer) + layer.WeightCount, layer.Outputs);

    private int Start(ConvLayer layer) => Count(Layers.TakeWhile(other => other.Name != layer.Name));
}
