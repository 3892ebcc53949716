using TorchSharp;
using static TorchSharp.torch;

namespace Afp.Training.Networks;

/// <summary>
/// Computes a network with libtorch, on views of one flat weight tensor. Everything is channels-last: in the default
/// layout, convolutions are silently wrong on some processors.
/// </summary>
internal sealed class TorchLayers : ILayers<Tensor>
{
    private readonly Dictionary<string, (Tensor Kernel, Tensor Bias)> _weights = [];

    public TorchLayers(IReadOnlyList<ConvLayer> layers, Tensor flat)
    {
        Tensor[] parts = Split(layers, flat);
        for (int i = 0; i < layers.Count; i++)
        {
            long[] shape = layers[i].Shape;
            _weights[layers[i].Name] = (parts[2 * i].view(shape[0], shape[2], shape[3], shape[1]).permute(0, 3, 1, 2), parts[(2 * i) + 1]);
        }
    }

    /// <summary>Each layer's kernel and bias in turn, still flat.</summary>
    public static Tensor[] Split(IReadOnlyList<ConvLayer> layers, Tensor flat) =>
        flat.split([.. layers.SelectMany(layer => new long[] { layer.WeightCount, layer.Outputs })]);

    public Tensor Conv(Tensor input, ConvLayer layer)
    {
        (Tensor kernel, Tensor bias) = _weights[layer.Name];
        input = input.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);
        return layer.IsTransposed
            ? nn.functional.conv_transpose2d(input, kernel, bias, layer.Stride.ToArray())
            : nn.functional.conv2d(input, kernel, bias, layer.Stride.ToArray(), layer.Padding.ToArray());
    }

    public Tensor Relu(Tensor input) => input.relu_();

    public Tensor Add(Tensor first, Tensor second) => first + second;

    public Tensor Concat(Tensor first, Tensor second) => cat([first, second], 1);

    public Tensor Pool(Tensor input) => nn.functional.max_pool2d(input, [2, 2], [2, 2]);

    public Tensor Repeat(Tensor input) => nn.functional.interpolate(input, size: [2 * input.shape[2], 2 * input.shape[3]], mode: InterpolationMode.Nearest);
}
