namespace Afp.Training.Networks;

/// <summary>How far a value sees, and how far apart its neighbours are, in input frames.</summary>
internal readonly record struct Sight(int ReachFrames, int StrideFrames);

/// <summary>Walks a network without computing, to list its layers and find its convolutions' reach.</summary>
internal sealed class LayerList : ILayers<Sight>
{
    public List<ConvLayer> Layers { get; } = [];

    public static List<ConvLayer> Of(Action<LayerList> build)
    {
        var list = new LayerList();
        build(list);
        return list.Layers;
    }

    public Sight Conv(Sight input, ConvLayer layer)
    {
        Layers.Add(layer);
        if (layer.IsTransposed)
        {
            int stride = input.StrideFrames / layer.Stride.Frames;
            return new(input.ReachFrames + ((layer.SpanFrames - 1) * stride), stride);
        }

        int taps = Math.Max(layer.PaddingBefore.Frames, layer.SpanFrames - 1 - layer.PaddingBefore.Frames);
        return new(input.ReachFrames + (taps * input.StrideFrames), input.StrideFrames * layer.Stride.Frames);
    }

    public Sight Learned(ConvLayer vector) => Conv(default, vector);

    public Sight Relu(Sight input) => input;

    public Sight PRelu(Sight input, Sight slopes) => input;

    public Sight Apply(Curve curve, Sight input) => input;

    public Sight Add(Sight first, Sight second) => first with { ReachFrames = Math.Max(first.ReachFrames, second.ReachFrames) };

    public Sight Multiply(Sight first, Sight second) => Add(first, second);

    public Sight Scale(Sight input, float factor, float shift = 0) => input;

    public Sight Mean(Sight input, params Axis[] axes) => input;

    public Sight InstanceNorm(Sight input, int channels) => input;

    public Sight Concat(Sight first, Sight second) => Add(first, second);

    public Sight Channels(Sight input, int first, int count) => input;

    public Sight Swap(Sight input, Axis first, Axis second) => input;

    public Sight Pool(Sight input) => new(input.ReachFrames + input.StrideFrames, 2 * input.StrideFrames);

    public Sight Repeat(Sight input) => new(input.ReachFrames + (input.StrideFrames / 2), input.StrideFrames / 2);

    public Sight Attend(Sight queries, Sight keys, Sight values, int headWidth) => queries;

    public Sight Recur(Sight input, Gru gru) => Conv(Conv(input, gru.FromInput), gru.FromState);
}
