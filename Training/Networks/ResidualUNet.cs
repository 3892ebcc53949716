namespace Afp.Training.Networks;

/// <summary>A U-Net made for a CPU: residual blocks, added skips and slowly growing widths. It keeps its input's shape.</summary>
/// <param name="Width">Channels of the input and of the first level.</param>
/// <param name="Depth">How often the map is halved.</param>
/// <param name="Blocks">Residual blocks on the way down and again on the way up, at each level below the first.</param>
internal sealed record ResidualUNet(int Width, int Depth, int Blocks)
{
    private const double Growth = 1.4;

    public T Build<T>(ILayers<T> layers, T input) => Level(layers, input, 0);

    private int WidthAt(int level) => level == 0 ? Width : (int)Math.Ceiling(Width * Math.Pow(Growth, level) / 8) * 8;

    private T Level<T>(ILayers<T> layers, T input, int level)
    {
        T skip = Residuals(layers, input, "encode", level);
        if (level < Depth)
        {
            ConvLayer down = ConvLayer.Square($"down{level}", WidthAt(level), WidthAt(level + 1)) with { Stride = Extent.Two };
            ConvLayer up = ConvLayer.Dense($"up{level}", WidthAt(level + 1), WidthAt(level)) with { InitialGain = 0.3f };
            T below = Level(layers, layers.Relu(layers.Conv(skip, down)), level + 1);
            skip = layers.Add(skip, layers.Repeat(layers.Conv(below, up)));
        }

        return Residuals(layers, skip, "decode", level);
    }

    private T Residuals<T>(ILayers<T> layers, T value, string way, int level)
    {
        for (int block = 0; block < (level == 0 ? 1 : Blocks); block++)
        {
            string name = block == 0 ? $"{way}{level}" : $"{way}{level}.{block}";
            ConvLayer layer = ConvLayer.Square(name, WidthAt(level), WidthAt(level)) with { InitialGain = 0.5f };
            value = layers.Relu(layers.Add(layers.Conv(value, layer), value));
        }

        return value;
    }
}
