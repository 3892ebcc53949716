using System.Globalization;
using System.Runtime.InteropServices;
using Afp.Denoiser;
using Google.Protobuf;
using Onnx;

namespace Afp.Training.Networks;

/// <summary>Writes a network as an ONNX graph. Its values are the names of tensors.</summary>
internal sealed class OnnxGraph(Weights weights) : ILayers<string>
{
    private const int OperatorSet = 18;
    private const int IrVersion = 8;

    private readonly GraphProto _graph = new() { Name = "afp" };

    public static AttributeProto Attribute(string name, long value) => new() { Name = name, Type = AttributeProto.Types.AttributeType.Int, I = value };

    /// <summary>Where ONNX keeps the weight that <see cref="Weights.Kernel"/> keeps at <paramref name="index"/>.</summary>
    public static int KernelIndex(ConvLayer layer, int index)
    {
        int inner = layer.IsTransposed ? layer.Outputs : layer.Inputs;
        int taps = layer.Kernel.Frames * layer.Kernel.Bins;
        (int outer, int within) = Math.DivRem(index, inner * taps);
        (int tap, int channel) = Math.DivRem(within, inner);
        return (((outer * inner) + channel) * taps) + tap;
    }

    /// <summary>A dimension is a number, or the name of one that is free.</summary>
    public string Input(string name, params object[] shape)
    {
        _graph.Input.Add(Describe(name, shape));
        return name;
    }

    public void Output(string name, string value, params object[] shape)
    {
        _graph.Node.Add(new NodeProto { OpType = "Identity", Input = { value }, Output = { name } });
        _graph.Output.Add(Describe(name, shape));
    }

    public string Node(string operation, string[] inputs, params AttributeProto[] attributes)
    {
        string name = $"{operation}{_graph.Node.Count}";
        _graph.Node.Add(new NodeProto { Name = name, OpType = operation, Input = { inputs }, Output = { name }, Attribute = { attributes } });
        return name;
    }

    public string Integers(params long[] values) => Constant(TensorProto.Types.DataType.Int64, MemoryMarshal.AsBytes(values.AsSpan()), [values.Length]);

    public string Floats(ReadOnlySpan<float> values, params long[] shape) => Constant(TensorProto.Types.DataType.Float, MemoryMarshal.AsBytes(values), shape);

    public string Slice(string input, int axis, long from, long to) => Node("Slice", [input, Integers(from), Integers(to), Integers(axis)]);

    public string Conv(string input, ConvLayer layer)
    {
        ReadOnlySpan<float> stored = weights.Kernel(layer);
        float[] kernel = new float[stored.Length];
        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[KernelIndex(layer, i)] = stored[i];
        }

        return Node(layer.IsTransposed ? "ConvTranspose" : "Conv", [input, Floats(kernel, layer.Shape), Floats(weights.Bias(layer), layer.Outputs)],
            Attribute("kernel_shape", layer.Kernel.ToArray()), Attribute("strides", layer.Stride.ToArray()),
            Attribute("pads", [.. layer.Padding.ToArray(), .. layer.Padding.ToArray()]));
    }

    public string Relu(string input) => Node("Relu", [input]);

    public string Add(string first, string second) => Node("Add", [first, second]);

    public string Concat(string first, string second) => Node("Concat", [first, second], Attribute("axis", 1));

    public string Pool(string input) => Node("MaxPool", [input], Attribute("kernel_shape", [2, 2]), Attribute("strides", [2, 2]));

    public string Repeat(string input) => Node("Resize", [input, "", Floats([1, 1, 2, 2], 4)],
        Attribute("mode", "nearest"), Attribute("coordinate_transformation_mode", "asymmetric"), Attribute("nearest_mode", "floor"));

    public string Transpose(string input, params long[] order) => Node("Transpose", [input], Attribute("perm", order));

    public byte[] ToBytes(string kind, Dictionary<string, object> metadata)
    {
        var model = new ModelProto { IrVersion = IrVersion, ProducerName = "afp-train", Graph = _graph, OpsetImport = { new OperatorSetIdProto { Version = OperatorSet } } };
        foreach ((string key, object value) in metadata.Append(new(OnnxModel.KindKey, kind)).Append(new(OnnxModel.FormatKey, OnnxModel.NewestFormat)))
        {
            model.MetadataProps.Add(new StringStringEntryProto { Key = key, Value = Convert.ToString(value, CultureInfo.InvariantCulture) });
        }

        return model.ToByteArray();
    }

    private static AttributeProto Attribute(string name, long[] values) => new() { Name = name, Type = AttributeProto.Types.AttributeType.Ints, Ints = { values } };

    private static AttributeProto Attribute(string name, string text) => new() { Name = name, Type = AttributeProto.Types.AttributeType.String, S = ByteString.CopyFromUtf8(text) };

    private static ValueInfoProto Describe(string name, object[] shape)
    {
        var dimensions = shape.Select(size => size is int count ? new TensorShapeProto.Types.Dimension { DimValue = count } : new() { DimParam = (string)size });
        var tensor = new TypeProto.Types.Tensor { ElemType = (int)TensorProto.Types.DataType.Float, Shape = new() { Dim = { dimensions } } };
        return new() { Name = name, Type = new() { TensorType = tensor } };
    }

    private string Constant(TensorProto.Types.DataType type, ReadOnlySpan<byte> bytes, long[] shape)
    {
        string name = $"constant{_graph.Initializer.Count}";
        _graph.Initializer.Add(new TensorProto { Name = name, DataType = (int)type, Dims = { shape }, RawData = ByteString.CopyFrom(bytes) });
        return name;
    }
}
