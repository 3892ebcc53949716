namespace Afp.Training.Networks;

/// <summary>
/// The magnitude branch of the attention-in-attention transformer (Yu et al., 2022), which Akesbi calls MMB-AIAT: a dense encoder,
/// transformers along time and along frequency, attention over their results, and a dense decoder.
/// </summary>
/// <param name="Width">Channels of the encoder and decoder. The transformers have half as many.</param>
/// <param name="Blocks">Pairs of transformers.</param>
internal sealed record AttentionInAttention(int Width, int Blocks)
{
    /// <summary>The width must be a multiple of this, to be shared among the heads.</summary>
    public const int WidthStep = 2 * Heads;

    private const int Heads = 4;
    private const int DenseLayers = 4;

    private int Inner => Width / 2;

    /// <summary>Gives <see cref="Width"/> channels. The number of bins must be even.</summary>
    public T Build<T>(ILayers<T> layers, T input, int inputs)
    {
        T encoded = Dense(layers, Unit(layers, input, ConvLayer.Dense("stem", inputs, Width)), "encode");
        T halved = Unit(layers, encoded, new("down", Width, Width, new(1, 3), new(1, 2)));

        T map = layers.LearnedRelu(layers.Conv(halved, ConvLayer.Dense("narrow", Width, Inner)), "narrow", Inner);
        var stages = new List<T>();
        for (int block = 0; block < Blocks; block++)
        {
            map = AlongBoth(layers, map, $"block{block}");
            stages.Add(map);
        }

        T widened = layers.Conv(layers.LearnedRelu(Gather(layers, stages), "widen", Inner), ConvLayer.Dense("widen", Inner, Width));

        // A sub-pixel convolution of three bins is this transposed one of six.
        return Unit(layers, Dense(layers, widened, "decode"), new("up", Width, Width, new(1, 6), new(1, 2)) { IsTransposed = true });
    }

    private static T Unit<T>(ILayers<T> layers, T input, ConvLayer layer) =>
        layers.LearnedRelu(layers.LayerNorm(layers.Conv(input, layer), Axis.Bins, layer.Name, layer.Outputs), layer.Name, layer.Outputs);

    // Each layer sees all before it, and twice as far back in time.
    private T Dense<T>(ILayers<T> layers, T input, string name)
    {
        T seen = input;
        T output = input;
        for (int index = 0; index < DenseLayers; index++)
        {
            seen = index == 0 ? seen : layers.Concat(output, seen);
            output = Unit(layers, seen, new($"{name}{index}", (index + 1) * Width, Width, new(2, 3), Extent.One) { Dilation = 1 << index });
        }

        return output;
    }

    private T AlongBoth<T>(ILayers<T> layers, T input, string name)
    {
        T Turned(T value) => layers.Swap(value, Axis.Frames, Axis.Bins);
        T Weighted(T value, string way) => layers.Multiply(value, layers.Gain($"{name}.{way}.share", 1, first: 1));

        T alongBins = Weighted(Transformer(layers, input, $"{name}.bins"), "bins");
        T alongFrames = Weighted(Turned(Transformer(layers, Turned(input), $"{name}.frames")), "frames");
        return layers.Add(input, layers.Add(alongBins, alongFrames));
    }

    // A recurrent layer stands where a transformer's first dense one would, and so tells it where each value lies.
    private T Transformer<T>(ILayers<T> layers, T input, string name)
    {
        T Projected(T value, string role, int inputs) => layers.Conv(value, ConvLayer.Dense($"{name}.{role}", inputs, Inner) with { InitialGain = 0.7f });
        T Joined(T first, T second, string role) => layers.LayerNorm(layers.Add(first, second), Axis.Channels, $"{name}.{role}", Inner);

        T attended = layers.Attend(Projected(input, "queries", Inner), Projected(input, "keys", Inner), Projected(input, "values", Inner), Inner / Heads);
        T mixed = Joined(input, Projected(attended, "mix", Inner), "attended");

        T forwards = layers.Recur(mixed, new Gru($"{name}.forwards", Inner, Width, IsReversed: false));
        T backwards = layers.Recur(mixed, new Gru($"{name}.backwards", Inner, Width, IsReversed: true));
        return Joined(mixed, Projected(layers.Relu(layers.Concat(forwards, backwards)), "recalled", 2 * Width), "recurred");
    }

    // The outer attention: each block's result counts by a score of its mean.
    private T Gather<T>(ILayers<T> layers, List<T> stages)
    {
        T Score(T stage, int index) => layers.Conv(layers.Mean(stage, Axis.Frames, Axis.Bins), ConvLayer.Dense($"score{index}", Inner, 1) with { InitialGain = 0 });

        T shares = layers.Apply(Curve.Softmax, stages.Select(Score).Aggregate(layers.Concat));
        T blend = stages.Select((stage, index) => layers.Multiply(stage, layers.Channels(shares, index, 1))).Aggregate(layers.Add);
        return layers.Add(stages[^1], layers.Multiply(blend, layers.Gain("blend", 1, first: 0)));
    }
}
