using Google.Protobuf;
using Onnx;

namespace Afp.Training.Networks;

/// <summary>An ONNX graph in the making. Its values are the names of tensors.</summary>
internal sealed class OnnxGraph
{
    private const int OperatorSet = 18;
    private const int IrVersion = 8;

    private readonly GraphProto _graph = new() { Name = "afp" };

    /// <summary>In an order in which they can be computed.</summary>
    public IReadOnlyList<NodeProto> Nodes => _graph.Node;

    public static AttributeProto Attribute(string name, long value) => new() { Name = name, Type = AttributeProto.Types.AttributeType.Int, I = value };

    public static AttributeProto Attribute(string name, float value) => new() { Name = name, Type = AttributeProto.Types.AttributeType.Float, F = value };

    public static AttributeProto Attribute(string name, long[] values) => new() { Name = name, Type = AttributeProto.Types.AttributeType.Ints, Ints = { values } };

    public static AttributeProto Attribute(string name, string text) => new() { Name = name, Type = AttributeProto.Types.AttributeType.String, S = ByteString.CopyFromUtf8(text) };

    public static TensorProto Tensor(string name, TensorProto.Types.DataType type, ReadOnlySpan<byte> bytes, long[] shape) =>
        new() { Name = name, DataType = (int)type, Dims = { shape }, RawData = ByteString.CopyFrom(bytes) };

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

    public string Integers(params long[] values) => Constant(null, TensorProto.Types.DataType.Int64, MemoryMarshal.AsBytes(values.AsSpan()), [values.Length]);

    public string Floats(ReadOnlySpan<float> values, params long[] shape) => Constant(null, TensorProto.Types.DataType.Float, MemoryMarshal.AsBytes(values), shape);

    public string Constant(string? name, TensorProto.Types.DataType type, ReadOnlySpan<byte> bytes, long[] shape)
    {
        name ??= $"constant{_graph.Initializer.Count}";
        _graph.Initializer.Add(Tensor(name, type, bytes, shape));
        return name;
    }

    public string Slice(string input, int axis, long from, long to) => Node("Slice", [input, Integers(from), Integers(to), Integers(axis)]);

    /// <summary>As a list of one number.</summary>
    public string Length(string input, Axis axis) => Slice(Node("Shape", [input]), 0, (int)axis, (int)axis + 1);

    public string Reshape(string input, params long[] shape) => Node("Reshape", [input, Integers(shape)]);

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

    private static ValueInfoProto Describe(string name, object[] shape)
    {
        var dimensions = shape.Select(size => size is int count ? new TensorShapeProto.Types.Dimension { DimValue = count } : new() { DimParam = (string)size });
        var tensor = new TypeProto.Types.Tensor { ElemType = (int)TensorProto.Types.DataType.Float, Shape = new() { Dim = { dimensions } } };
        return new() { Name = name, Type = new() { TensorType = tensor } };
    }
}
