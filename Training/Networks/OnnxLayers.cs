using System.Numerics.Tensors;
using Onnx;
using static Afp.Training.Networks.OnnxGraph;

namespace Afp.Training.Networks;

/// <summary>Writes a network into an ONNX graph, for one example at a time.</summary>
/// <param name="graph">Where the nodes go.</param>
/// <param name="weights">They are stored under their layers' names, where <see cref="StoredWeights"/> finds them again.</param>
/// <param name="inHalfPrecision">Halves the file. The weights are widened as it loads, so nothing is computed in half precision.</param>
internal sealed class OnnxLayers(OnnxGraph graph, Weights weights, bool inHalfPrecision = false) : ILayers<string>
{
    public string Conv(string input, ConvLayer layer)
    {
        AttributeProto[] attributes =
        [
            Attribute("kernel_shape", layer.Kernel.ToArray()),
            Attribute("strides", layer.Stride.ToArray()),
            Attribute("pads", [.. layer.PaddingBefore.ToArray(), .. layer.PaddingAfter.ToArray()]),
            layer.IsTransposed ? Attribute("output_padding", layer.Remainder.ToArray()) : Attribute("dilations", [layer.Dilation, 1]),
        ];
        return graph.Node(layer.IsTransposed ? "ConvTranspose" : "Conv", [input, Kernel(layer), Bias(layer)], attributes);
    }

    public string Learned(ConvLayer vector) => graph.Reshape(Bias(vector), 1, -1, 1, 1);

    public string Relu(string input) => graph.Node("Relu", [input]);

    public string PRelu(string input, string slopes) => graph.Node("PRelu", [input, slopes]);

    public string Apply(Curve curve, string input) => curve switch
    {
        Curve.LeakyRelu => graph.Node("LeakyRelu", [input], Attribute("alpha", Blocks.Leak)),
        Curve.InverseRoot => graph.Node("Reciprocal", [graph.Node("Sqrt", [input])]),
        Curve.Softmax => graph.Node("Softmax", [input], Attribute("axis", (long)Axis.Channels)),
        _ => graph.Node(curve.ToString(), [input]),
    };

    public string Add(string first, string second) => graph.Node("Add", [first, second]);

    public string Multiply(string first, string second) => graph.Node("Mul", [first, second]);

    public string Scale(string input, float factor, float shift = 0)
    {
        string scaled = factor == 1 ? input : Multiply(input, graph.Floats([factor]));
        return shift == 0 ? scaled : Add(scaled, graph.Floats([shift]));
    }

    public string Mean(string input, params Axis[] axes) => graph.Node("ReduceMean", [input, graph.Integers([.. axes.Select(axis => (long)axis)])]);

    public string InstanceNorm(string input, int channels)
    {
        string Filled(float value) => graph.Floats([.. Enumerable.Repeat(value, channels)], channels);

        return graph.Node("InstanceNormalization", [input, Filled(1), Filled(0)], Attribute("epsilon", Blocks.LeastVariance));
    }

    public string Concat(string first, string second) => graph.Node("Concat", [first, second], Attribute("axis", (long)Axis.Channels));

    public string Channels(string input, int first, int count) => graph.Slice(input, (int)Axis.Channels, first, first + count);

    public string Swap(string input, Axis first, Axis second)
    {
        long[] order = [0, 1, 2, 3];
        (order[(int)first], order[(int)second]) = ((long)second, (long)first);
        return graph.Transpose(input, order);
    }

    public string Pool(string input) => graph.Node("MaxPool", [input], Attribute("kernel_shape", [2, 2]), Attribute("strides", [2, 2]));

    public string Repeat(string input) => graph.Node("Resize", [input, "", graph.Floats([1, 1, 2, 2], 4)],
        Attribute("mode", "nearest"), Attribute("coordinate_transformation_mode", "asymmetric"), Attribute("nearest_mode", "floor"));

    public string Attend(string queries, string keys, string values, int headWidth)
    {
        // In a shape, 0 keeps an axis as it is.
        string ByHead(string channels, params long[] order) => graph.Transpose(graph.Reshape(channels, -1, headWidth, 0, 0), order);

        string likeness = graph.Node("MatMul", [ByHead(Scale(queries, 1 / MathF.Sqrt(headWidth)), 0, 2, 3, 1), ByHead(keys, 0, 2, 1, 3)]);
        string mixed = graph.Node("MatMul", [graph.Node("Softmax", [likeness]), ByHead(values, 0, 2, 3, 1)]);
        return graph.Reshape(graph.Transpose(mixed, 0, 3, 1, 2), 1, -1, 0, 0);
    }

    public string Recur(string input, Gru gru)
    {
        string Matrix(ConvLayer layer) => graph.Reshape(Kernel(layer), 1, layer.Outputs, layer.Inputs);

        string steps = graph.Transpose(graph.Node("Squeeze", [input, graph.Integers(0)]), 2, 1, 0);
        string biases = graph.Reshape(graph.Node("Concat", [Bias(gru.FromInput), Bias(gru.FromState)], Attribute("axis", 0)), 1, -1);
        string states = graph.Node("GRU", [steps, Matrix(gru.FromInput), Matrix(gru.FromState), biases],
            Attribute("hidden_size", gru.Width), Attribute("direction", gru.IsReversed ? "reverse" : "forward"), Attribute("linear_before_reset", 1));
        return graph.Transpose(states, 1, 3, 2, 0);
    }

    private string Kernel(ConvLayer layer)
    {
        ReadOnlySpan<float> own = weights.Kernel(layer);
        float[] kernel = new float[own.Length];
        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[StoredWeights.KernelIndex(layer, i)] = own[i];
        }

        return Store(StoredWeights.KernelName(layer), kernel, layer.Shape);
    }

    private string Bias(ConvLayer layer) => Store(StoredWeights.BiasName(layer), weights.Bias(layer), [layer.Outputs]);

    private string Store(string name, ReadOnlySpan<float> values, long[] shape)
    {
        if (!inHalfPrecision)
        {
            return graph.Constant(name, TensorProto.Types.DataType.Float, MemoryMarshal.AsBytes(values), shape);
        }

        var halves = new Half[values.Length];
        TensorPrimitives.ConvertToHalf(values, halves);
        string stored = graph.Constant(name, TensorProto.Types.DataType.Float16, MemoryMarshal.AsBytes(halves.AsSpan()), shape);
        return graph.Node("Cast", [stored], Attribute("to", (long)TensorProto.Types.DataType.Float));
    }
}
