using System.Runtime.InteropServices;
using Onnx;

namespace Afp.Training.Networks;

/// <summary>A convolution as an ONNX graph holds it.</summary>
internal sealed record StoredConv(long[] Shape, float[] Kernel, float[] Bias)
{
    /// <summary>The graph's convolutions, in the order in which <see cref="OnnxGraph"/> wrote them.</summary>
    public static List<StoredConv> AllOf(GraphProto graph)
    {
        ILookup<string, TensorProto> constants = graph.Initializer.ToLookup(constant => constant.Name);
        TensorProto ConstantAt(NodeProto node, int input) => constants[node.Input.ElementAtOrDefault(input) ?? ""].FirstOrDefault() ?? new TensorProto();

        return
        [
            .. from node in graph.Node
               where node.OpType is "Conv" or "ConvTranspose"
               let kernel = ConstantAt(node, 1)
               select new StoredConv([.. kernel.Dims], Floats(kernel), Floats(ConstantAt(node, 2))),
        ];
    }

    public bool Fits(ConvLayer layer) => Shape.SequenceEqual(layer.Shape) && Kernel.Length == layer.WeightCount && Bias.Length == layer.Outputs;

    public void CopyTo(Weights weights, ConvLayer layer)
    {
        Span<float> kernel = weights.Kernel(layer);
        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[i] = Kernel[OnnxGraph.KernelIndex(layer, i)];
        }

        Bias.CopyTo(weights.Bias(layer));
    }

    private static float[] Floats(TensorProto constant) => MemoryMarshal.Cast<byte, float>(constant.RawData.Span).ToArray();
}
