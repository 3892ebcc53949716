namespace Afp.Training.Networks;

/// <summary>The generator of Johnson et al. (2016), which Kandpal et al. call Mel2Mel and Akesbi calls Pix2pix.</summary>
/// <param name="Width">Channels at full size. They double each time that the map is halved.</param>
/// <param name="Depth">How often it is halved.</param>
/// <param name="Blocks">Residual blocks at the smallest size.</param>
internal sealed record ResNetGenerator(int Width, int Depth, int Blocks)
{
    /// <summary>Gives <see cref="Width"/> channels.</summary>
    public T Build<T>(ILayers<T> layers, T input, int inputs)
    {
        T Normalised(T value, ConvLayer layer) => layers.InstanceNorm(layers.Conv(value, layer), layer.Outputs);

        T map = layers.Relu(Normalised(input, new("stem", inputs, Width, new(7, 7), Extent.One)));
        for (int level = 0; level < Depth; level++)
        {
            map = layers.Relu(Normalised(map, new($"down{level}", Width << level, 2 * Width << level, Extent.Three, Extent.Two)));
        }

        int widest = Width << Depth;
        for (int block = 0; block < Blocks; block++)
        {
            T inner = layers.Relu(Normalised(map, ConvLayer.Square($"block{block}a", widest, widest)));
            map = layers.Add(map, Normalised(inner, ConvLayer.Square($"block{block}b", widest, widest)));
        }

        for (int level = Depth - 1; level >= 0; level--)
        {
            map = layers.Relu(Normalised(map, new($"up{level}", 2 * Width << level, Width << level, Extent.Three, Extent.Two) { IsTransposed = true }));
        }

        return map;
    }
}
