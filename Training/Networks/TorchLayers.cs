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

    /// <summary>Each layer's kernel and bias in turn, still flat. Any weights after the last layer's are left out.</summary>
    public static Tensor[] Split(IReadOnlyList<ConvLayer> layers, Tensor flat) =>
        flat.narrow(0, 0, Weights.Count(layers)).split([.. layers.SelectMany(layer => new long[] { layer.WeightCount, layer.Outputs })]);

    public Tensor Conv(Tensor input, ConvLayer layer)
    {
        (Tensor kernel, Tensor bias) = _weights[layer.Name];
        input = layer.IsCausal ? nn.functional.pad(input, [0, 0, layer.PaddingBefore.Frames, 0]) : input;
        input = input.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);
        return layer.IsTransposed
            ? nn.functional.conv_transpose2d(input, kernel, bias, layer.Stride.ToArray(), layer.PaddingAfter.ToArray(), layer.Remainder.ToArray())
            : nn.functional.conv2d(input, kernel, bias, layer.Stride.ToArray(), layer.PaddingAfter.ToArray(), [layer.Dilation, 1]);
    }

    public Tensor Learned(ConvLayer vector) => _weights[vector.Name].Bias.view(1, -1, 1, 1);

    public Tensor Relu(Tensor input) => input.relu_();

    public Tensor PRelu(Tensor input, Tensor slopes) => input.prelu(slopes.flatten());

    public Tensor Apply(Curve curve, Tensor input) => curve switch
    {
        Curve.LeakyRelu => nn.functional.leaky_relu(input, Blocks.Leak),
        Curve.Tanh => input.tanh(),
        Curve.Sigmoid => input.sigmoid(),
        Curve.Log => input.log(),
        Curve.Exp => input.exp(),
        Curve.InverseRoot => input.rsqrt(),
        _ => input.softmax((long)Axis.Channels),
    };

    public Tensor Add(Tensor first, Tensor second) => first + second;

    public Tensor Multiply(Tensor first, Tensor second) => first * second;

    public Tensor Scale(Tensor input, float factor, float shift = 0)
    {
        Tensor scaled = factor == 1 ? input : input * factor;
        return shift == 0 ? scaled : scaled + shift;
    }

    public Tensor Mean(Tensor input, params Axis[] axes) => input.mean([.. axes.Select(axis => (long)axis)], keepdim: true);

    // A batch norm of each example, since libtorch's group norm has a slow backward pass on channels-last.
    public Tensor InstanceNorm(Tensor input, int channels) =>
        cat([.. input.split(1).Select(example => nn.functional.batch_norm(example, null, null, training: true, eps: Blocks.LeastVariance))]);

    public Tensor Concat(Tensor first, Tensor second) => cat([first, second], 1);

    public Tensor Channels(Tensor input, int first, int count) => input.narrow(1, first, count);

    public Tensor Swap(Tensor input, Axis first, Axis second) => input.transpose((long)first, (long)second);

    public Tensor Pool(Tensor input) => nn.functional.max_pool2d(input, [2, 2], [2, 2]);

    public Tensor Repeat(Tensor input) => nn.functional.interpolate(input, size: [2 * input.shape[2], 2 * input.shape[3]], mode: InterpolationMode.Nearest);

    public Tensor Attend(Tensor queries, Tensor keys, Tensor values, int headWidth)
    {
        long[] shape = queries.shape;
        Tensor ByHead(Tensor channels) => channels.reshape(-1, headWidth, shape[2], shape[3]).permute(0, 2, 3, 1).contiguous();

        return nn.functional.scaled_dot_product_attention(ByHead(queries), ByHead(keys), ByHead(values)).permute(0, 3, 1, 2).reshape(shape);
    }

    public Tensor Recur(Tensor input, Gru gru)
    {
        (Tensor kernel, Tensor bias) = _weights[gru.FromState.Name];
        Tensor matrix = kernel.flatten(1);
        Tensor[] steps = Conv(input, gru.FromInput).permute(3, 0, 2, 1).unbind(0);
        Tensor state = zeros([input.shape[0], input.shape[2], gru.Width], input.dtype, input.device);
        var states = new Tensor[steps.Length];
        for (int done = 0; done < steps.Length; done++)
        {
            int bin = gru.IsReversed ? steps.Length - 1 - done : done;
            Tensor[] heard = steps[bin].chunk(3, 2);
            Tensor[] recalled = nn.functional.linear(state, matrix, bias).chunk(3, 2);
            Tensor update = (heard[0] + recalled[0]).sigmoid();
            Tensor reset = (heard[1] + recalled[1]).sigmoid();
            Tensor candidate = (heard[2] + (reset * recalled[2])).tanh();
            state = states[bin] = candidate.lerp(state, update);
        }

        return stack(states, 2).permute(0, 3, 1, 2);
    }
}
