using Onnx;
using static Afp.Training.Networks.OnnxGraph;

namespace Afp.Training.Networks;

/// <summary>
/// Appends the backward pass to a graph, since ONNX Runtime has none. It knows the nodes of <see cref="ResidualUNet"/> and of the steps
/// around it. No value that depends on the input may be broadcast.
/// </summary>
internal sealed class OnnxGradient
{
    private readonly OnnxGraph _graph;
    private readonly Dictionary<string, string> _gradients = [];

    private OnnxGradient(OnnxGraph graph) => _graph = graph;

    /// <summary>The gradient of some number with respect to <paramref name="input"/>, from its gradient with respect to <paramref name="output"/>.</summary>
    public static string Of(OnnxGraph graph, string input, string output, string outputGradient)
    {
        HashSet<string> dependents = [input];
        NodeProto[] forward = [.. graph.Nodes.Where(node => node.Input.Any(dependents.Contains) && dependents.Add(node.Output[0]))];

        var pass = new OnnxGradient(graph);
        pass.Accumulate(output, outputGradient);
        foreach (NodeProto node in Enumerable.Reverse(forward).Where(node => pass._gradients.ContainsKey(node.Output[0])))
        {
            foreach ((int operand, string value) in node.Input.Index().Where(operand => dependents.Contains(operand.Item)))
            {
                pass.Accumulate(value, pass.Through(node, operand, pass._gradients[node.Output[0]]));
            }
        }

        return pass._gradients[input];
    }

    private static long[] Numbers(NodeProto node, string attribute) => [.. node.Attribute.Single(candidate => candidate.Name == attribute).Ints];

    private static AttributeProto[] Geometry(NodeProto convolution) => [.. convolution.Attribute.Where(attribute => attribute.Name != "output_padding")];

    private void Accumulate(string value, string gradient) =>
        _gradients[value] = _gradients.TryGetValue(value, out string? earlier) ? _graph.Node("Add", [earlier, gradient]) : gradient;

    private string Through(NodeProto node, int operand, string gradient)
    {
        string input = node.Input[operand];
        string output = node.Output[0];
        return node.OpType switch
        {
            "Add" => gradient,
            "Mul" => Times(gradient, node.Input[1 - operand]),
            "Relu" => Times(gradient, _graph.Node("Sign", [output])),
            "Sigmoid" => Times(gradient, _graph.Node("Sub", [output, Times(output, output)])),
            "Exp" => Times(gradient, output),
            "Log" => _graph.Node("Div", [gradient, input]),
            "Conv" => ThroughConv(node, gradient),
            "ConvTranspose" => _graph.Node("Conv", [gradient, node.Input[1]], Geometry(node)),
            "Resize" => SumsOfFour(gradient),
            "Slice" => ThroughChannels(node, gradient),
            "Concat" => ThroughConcat(node, operand, gradient),
            _ => throw new NotSupportedException($"no gradient is known for {node.OpType}"),
        };
    }

    private string Times(string first, string second) => _graph.Node("Mul", [first, second]);

    private string ThroughConv(NodeProto node, string gradient)
    {
        long[] strides = Numbers(node, "strides");
        if (strides is not [1, 1])
        {
            long[] remainder = [.. Numbers(node, "kernel_shape").Zip(strides, (size, stride) => (size - stride) % 2)];
            return _graph.Node("ConvTranspose", [gradient, node.Input[1]], [.. Geometry(node), Attribute("output_padding", remainder)]);
        }

        // The same as a transposed convolution, which ONNX Runtime computes far more slowly.
        string backwards = _graph.Integers(-1, -1);
        string turned = _graph.Node("Slice", [node.Input[1], backwards, _graph.Integers(long.MinValue, long.MinValue), _graph.Integers(2, 3), backwards]);
        return _graph.Node("Conv", [gradient, _graph.Transpose(turned, 1, 0, 2, 3)], Geometry(node));
    }

    private string SumsOfFour(string gradient) =>
        Times(_graph.Node("AveragePool", [gradient], Attribute("kernel_shape", [2, 2]), Attribute("strides", [2, 2])), _graph.Floats([4]));

    private string ThroughChannels(NodeProto slice, string gradient)
    {
        string after = _graph.Node("Sub", [_graph.Length(slice.Input[0], Axis.Channels), slice.Input[2]]);
        string pads = _graph.Node("Concat", [_graph.Integers(0), slice.Input[1], _graph.Integers(0, 0, 0), after, _graph.Integers(0, 0)], Attribute("axis", 0));
        return _graph.Node("Pad", [gradient, pads]);
    }

    private string ThroughConcat(NodeProto node, int operand, string gradient)
    {
        string joint = _graph.Length(node.Input[0], Axis.Channels);
        string[] range = operand == 0 ? [_graph.Integers(0), joint] : [joint, _graph.Integers(long.MaxValue)];
        return _graph.Node("Slice", [gradient, .. range, _graph.Integers((long)Axis.Channels)]);
    }
}
