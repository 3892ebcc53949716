using System.Numerics.Tensors;
using Google.Protobuf;
using Onnx;

namespace Afp.Training.Networks;

/// <summary>
/// Rewrites a graph so that its convolutions, and the sums between them, run in 8 bits. Each value is marked with the steps to which it
/// may be rounded, and ONNX Runtime then picks its integer kernels. The last convolution stays as it is, since its outputs differ in range.
/// </summary>
internal sealed class EightBitGraph
{
    // Without VNNI, x64 adds two products in 16 bits. Larger weights could overflow there.
    private const int LargestWeight = 64;

    // The few examples that go further are clear ones, which can spare some clipping.
    private const double CoveredShare = 0.9;

    private static readonly string[] Reductions = ["ReduceMin", "ReduceMax"];

    private readonly GraphProto _graph;
    private readonly Dictionary<string, Grid> _grids;
    private readonly List<NodeProto> _nodes = [];
    private readonly Dictionary<string, string> _rounded = [];

    private EightBitGraph(GraphProto graph, Dictionary<string, Grid> grids) => (_graph, _grids) = (graph, grids);

    /// <summary>The range of each value is taken from the examples.</summary>
    public static byte[] Of(byte[] onnx, string kind, IEnumerable<ModelInput[]> examples)
    {
        ModelProto model = ModelProto.Parser.ParseFrom(onnx);
        List<NodeProto> narrow = NarrowNodes(model.Graph);
        new EightBitGraph(model.Graph, Measure(model.Clone(), kind, RoundedValues(narrow), examples)).Rewrite(narrow);
        return model.ToByteArray();
    }

    private static List<NodeProto> NarrowNodes(GraphProto graph)
    {
        NodeProto last = graph.Node.Last(node => node.OpType == "Conv");
        var nodes = new List<NodeProto>();
        var values = new HashSet<string>();
        foreach (NodeProto node in graph.Node.Where(node => node != last))
        {
            if (node.OpType == "Conv" || (node.OpType is "Add" or "Relu" or "Resize" && Operands(node).All(values.Contains)))
            {
                nodes.Add(node);
                values.Add(node.Output[0]);
            }
        }

        return nodes;
    }

    private static IEnumerable<string> Operands(NodeProto node) => node.Input.Take(node.OpType == "Add" ? 2 : 1);

    // A ReLU is folded into the rounding that follows it, so nothing is rounded before it.
    private static string[] RoundedValues(List<NodeProto> narrow)
    {
        IEnumerable<string> beforeRelu = narrow.Where(node => node.OpType == "Relu").SelectMany(Operands);
        return [.. narrow.SelectMany(node => Operands(node).Concat(node.Output)).Except(beforeRelu)];
    }

    private static Dictionary<string, Grid> Measure(ModelProto probe, string kind, string[] values, IEnumerable<ModelInput[]> examples)
    {
        (string Value, string Reduction)[] ends = [.. from value in values from reduction in Reductions select (value, reduction)];
        foreach ((string value, string reduction) in ends)
        {
            probe.Graph.Node.Add(new NodeProto { OpType = reduction, Input = { value }, Output = { value + reduction } });
            probe.Graph.Output.Add(new ValueInfoProto { Name = value + reduction });
        }

        using var model = new OnnxModel("the model", probe.ToByteArray(), kind);
        float[][] extremes = [.. examples.Select(inputs =>
        {
            float[] results = new float[ends.Length];
            model.Run(inputs, [.. ends.Select((end, index) => (end.Value + end.Reduction, results.AsMemory(index, 1)))]);
            return results;
        })];

        float Reach(int end) => extremes.Select(results => results[end]).OrderBy(Math.Abs).ElementAt((int)(CoveredShare * (extremes.Length - 1)));
        return values.Index().ToDictionary(value => value.Item, value => Grid.Over(Reach(2 * value.Index), Reach((2 * value.Index) + 1)));
    }

    private void Rewrite(List<NodeProto> narrow)
    {
        foreach (NodeProto node in _graph.Node)
        {
            bool isNarrow = narrow.Contains(node);
            if (isNarrow && node.OpType == "Conv")
            {
                NarrowConvolution(node);
            }

            for (int input = 0; input < node.Input.Count; input++)
            {
                node.Input[input] = _rounded.GetValueOrDefault(node.Input[input], node.Input[input]);
            }

            _nodes.Add(node);
            if (isNarrow)
            {
                Round(node.Output[0]);
            }
        }

        _graph.Node.Clear();
        _graph.Node.AddRange(_nodes);
    }

    private void NarrowConvolution(NodeProto node)
    {
        Round(node.Input[0]);
        TensorProto kernel = _graph.Initializer.Single(constant => constant.Name == node.Input[1]);
        TensorProto bias = _graph.Initializer.Single(constant => constant.Name == node.Input[2]);
        float[][] filters = [.. StoredWeights.Floats(kernel).Chunk((int)kernel.Dims.Skip(1).Aggregate((a, b) => a * b))];
        float[] steps = Array.ConvertAll(filters, filter => Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude<float>(filter)), Grid.LeastRange) / LargestWeight);
        float[] biasSteps = Array.ConvertAll(steps, step => step * _grids[node.Input[0]].Step);
        sbyte[] weights = [.. filters.Zip(steps).SelectMany(filter => filter.First.Select(weight => (sbyte)MathF.Round(weight / filter.Second)))];
        int[] biases = [.. StoredWeights.Floats(bias).Zip(biasSteps, (value, step) => (int)MathF.Round(value / step))];
        StoreWhole(kernel, TensorProto.Types.DataType.Int8, MemoryMarshal.AsBytes(weights.AsSpan()), steps);
        StoreWhole(bias, TensorProto.Types.DataType.Int32, MemoryMarshal.AsBytes(biases.AsSpan()), biasSteps);
    }

    private void StoreWhole(TensorProto constant, TensorProto.Types.DataType type, ReadOnlySpan<byte> bytes, float[] steps)
    {
        constant.DataType = (int)type;
        constant.RawData = ByteString.CopyFrom(bytes);
        string step = Constant(StoredWeights.StepsName(constant.Name), TensorProto.Types.DataType.Float, MemoryMarshal.AsBytes(steps.AsSpan()), steps.Length);
        int bytesEach = type == TensorProto.Types.DataType.Int8 ? sizeof(sbyte) : sizeof(int);
        string zero = Constant($"{constant.Name}.zero", type, new byte[steps.Length * bytesEach], steps.Length);
        Widen(constant.Name, [constant.Name, step, zero]);
    }

    private void Round(string value)
    {
        if (_rounded.ContainsKey(value) || !_grids.TryGetValue(value, out Grid grid))
        {
            return;
        }

        string step = Constant($"{value}.step", TensorProto.Types.DataType.Float, BitConverter.GetBytes(grid.Step));
        string zero = Constant($"{value}.zero", TensorProto.Types.DataType.Uint8, [grid.Zero]);
        _nodes.Add(new NodeProto { OpType = "QuantizeLinear", Input = { value, step, zero }, Output = { $"{value}.bytes" } });
        Widen(value, [$"{value}.bytes", step, zero]);
    }

    private void Widen(string value, string[] inputs)
    {
        _rounded[value] = $"{value}.rounded";
        AttributeProto byFilter = OnnxGraph.Attribute("axis", 0);
        _nodes.Add(new NodeProto { OpType = "DequantizeLinear", Input = { inputs }, Output = { _rounded[value] }, Attribute = { byFilter } });
    }

    private string Constant(string name, TensorProto.Types.DataType type, ReadOnlySpan<byte> bytes, params long[] shape)
    {
        _graph.Initializer.Add(OnnxGraph.Tensor(name, type, bytes, shape));
        return name;
    }

    /// <summary>The 256 values that a byte stands for.</summary>
    private readonly record struct Grid(float Step, byte Zero)
    {
        public const float LeastRange = 1e-3f;

        public static Grid Over(float lowest, float highest)
        {
            float step = Math.Max(Math.Max(highest, 0) - Math.Min(lowest, 0), LeastRange) / byte.MaxValue;
            return new Grid(step, (byte)MathF.Round(-Math.Min(lowest, 0) / step));
        }
    }
}
