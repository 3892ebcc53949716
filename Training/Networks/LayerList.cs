namespace Afp.Training.Networks;

/// <summary>How far a value sees, and how far apart its neighbours are, in input frames.</summary>
internal readonly record struct Sight(int ReachFrames, int StrideFrames);

/// <summary>Walks a network without computing, to list its convolutions and find its reach.</summary>
internal sealed class LayerList : ILayers<Sight>
{
    public List<ConvLayer> Layers { get; } = [];

    public Sight Conv(Sight input, ConvLayer layer)
    {
        Layers.Add(layer);
        return layer.IsTransposed
            ? Repeat(input)
            : new(input.ReachFrames + ((layer.Kernel.Frames - 1 - layer.Padding.Frames) * input.StrideFrames), input.StrideFrames * layer.Stride.Frames);
    }

    public Sight Relu(Sight input) => input;

    public Sight Add(Sight first, Sight second) => first with { ReachFrames = Math.Max(first.ReachFrames, second.ReachFrames) };

    public Sight Concat(Sight first, Sight second) => Add(first, second);

    public Sight Pool(Sight input) => new(input.ReachFrames + input.StrideFrames, 2 * input.StrideFrames);

    public Sight Repeat(Sight input) => new(input.ReachFrames + (input.StrideFrames / 2), input.StrideFrames / 2);
}
