using System.Numerics;
using System.Numerics.Tensors;
using Onnx;

namespace Afp.Training.Networks;

/// <summary>A layer's weights as an ONNX graph holds them.</summary>
internal sealed record StoredWeights(long[] Shape, float[] Kernel, float[] Bias)
{
    public static string KernelName(ConvLayer layer) => $"{layer.Name}.kernel";

    public static string BiasName(ConvLayer layer) => $"{layer.Name}.bias";

    /// <summary>Where weights are stored as whole numbers, this constant says what one is worth in each output channel.</summary>
    public static string StepsName(string? constant) => $"{constant}.steps";

    /// <summary>Where ONNX keeps the weight that <see cref="Weights.Kernel"/> keeps at <paramref name="index"/>.</summary>
    public static int KernelIndex(ConvLayer layer, int index)
    {
        int inner = layer.IsTransposed ? layer.Outputs : layer.Inputs;
        int taps = layer.Kernel.Frames * layer.Kernel.Bins;
        (int outer, int within) = Math.DivRem(index, inner * taps);
        (int tap, int channel) = Math.DivRem(within, inner);
        return (((outer * inner) + channel) * taps) + tap;
    }

    /// <summary>What <see cref="OnnxLayers"/> stored for each of the layers.</summary>
    public static List<StoredWeights> ByName(GraphProto graph, IEnumerable<ConvLayer> layers)
    {
        ILookup<string, TensorProto> constants = UsedConstants(graph);
        return [.. layers.Select(layer => Of(constants, KernelName(layer), BiasName(layer)))];
    }

    /// <summary>The graph's convolutions in their order, for a model whose weights have no names.</summary>
    public static List<StoredWeights> InOrder(GraphProto graph)
    {
        ILookup<string, TensorProto> constants = UsedConstants(graph);
        return
        [
            .. from node in graph.Node
               where node.OpType is "Conv" or "ConvTranspose"
               select Of(constants, node.Input.ElementAtOrDefault(1), node.Input.ElementAtOrDefault(2)),
        ];
    }

    public static bool Fit(List<StoredWeights> stored, IReadOnlyList<ConvLayer> layers) =>
        layers.Count == stored.Count && stored.Zip(layers).All(pair => pair.First.Fits(pair.Second));

    /// <summary>They must <see cref="Fit"/>.</summary>
    public static Weights Join(List<StoredWeights> stored, IReadOnlyList<ConvLayer> layers)
    {
        var weights = new Weights(layers, new float[Weights.Count(layers)]);
        foreach ((StoredWeights one, ConvLayer layer) in stored.Zip(layers))
        {
            Span<float> kernel = weights.Kernel(layer);
            for (int i = 0; i < kernel.Length; i++)
            {
                kernel[i] = one.Kernel[KernelIndex(layer, i)];
            }

            one.Bias.CopyTo(weights.Bias(layer));
        }

        return weights;
    }

    /// <summary>A constant's numbers, in whichever type they are stored.</summary>
    public static float[] Floats(TensorProto constant) => (TensorProto.Types.DataType)constant.DataType switch
    {
        TensorProto.Types.DataType.Float16 => Widened<Half>(constant),
        TensorProto.Types.DataType.Int8 => Widened<sbyte>(constant),
        TensorProto.Types.DataType.Int32 => Widened<int>(constant),
        _ => Widened<float>(constant),
    };

    private static float[] Widened<T>(TensorProto constant)
        where T : struct, INumberBase<T>
    {
        ReadOnlySpan<T> stored = MemoryMarshal.Cast<byte, T>(constant.RawData.Span);
        float[] values = new float[stored.Length];
        TensorPrimitives.ConvertSaturating<T, float>(stored, values);
        return values;
    }

    // An edited graph may keep weights that it no longer uses.
    private static ILookup<string, TensorProto> UsedConstants(GraphProto graph)
    {
        HashSet<string> used = [.. graph.Node.SelectMany(node => node.Input)];
        return graph.Initializer.Where(constant => used.Contains(constant.Name)).ToLookup(constant => constant.Name);
    }

    private static StoredWeights Of(ILookup<string, TensorProto> constants, string? kernelName, string? biasName)
    {
        TensorProto Find(string? name) => constants[name ?? ""].FirstOrDefault() ?? new TensorProto();

        float[] Values(string? name)
        {
            float[] values = Floats(Find(name));
            float[] steps = Floats(Find(StepsName(name)));
            return steps.Length == 0 ? values : [.. values.Select((value, index) => value * steps[(long)index * steps.Length / values.Length])];
        }

        return new StoredWeights([.. Find(kernelName).Dims], Values(kernelName), Values(biasName));
    }

    private bool Fits(ConvLayer layer)
    {
        bool hasItsShape = layer.Inputs == 0 || Shape.SequenceEqual(layer.Shape);
        return hasItsShape && Kernel.Length == layer.WeightCount && Bias.Length == layer.Outputs;
    }
}
