namespace Afp.Training.Networks;

/// <summary>The U-Net of Ronneberger et al. (2015): double convolutions, pooling, joined skips and doubling widths.</summary>
internal sealed record DoubleConvUNet(int Width, int Depth)
{
    /// <summary>Gives <see cref="Width"/> channels.</summary>
    public T Build<T>(ILayers<T> layers, T input, int inputs) => Level(layers, input, inputs, 0);

    private T Level<T>(ILayers<T> layers, T input, int inputs, int level)
    {
        int width = Width << level;
        T Twice(T value, string way, int from)
        {
            T once = layers.Relu(layers.Conv(value, ConvLayer.Square($"{way}{level}a", from, width)));
            return layers.Relu(layers.Conv(once, ConvLayer.Square($"{way}{level}b", width, width)));
        }

        T skip = Twice(input, "encode", inputs);
        if (level == Depth)
        {
            return skip;
        }

        T below = Level(layers, layers.Pool(skip), width, level + 1);
        T raised = layers.Conv(below, new($"up{level}", 2 * width, width, Extent.Two, Extent.Two) { IsTransposed = true });
        return Twice(layers.Concat(skip, raised), "decode", 2 * width);
    }
}
