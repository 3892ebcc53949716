using static TorchSharp.torch;

namespace Afp.Training.Networks;

/// <summary>Judges each patch of a one-channel map: is it real, or was it generated from the map beside it (Isola et al., 2017)? It is never exported.</summary>
internal sealed record PatchDiscriminator(int Width)
{
    private const int Levels = 3;

    private static readonly Extent Kernel = new(4, 4);

    public List<ConvLayer> Layers() => LayerList.Of(list => Build(list, default));

    /// <summary>
    /// The least-squares losses of both sides. Each passes gradients to its own side only, so one step on their sum trains both.
    /// The discriminator's weights are the last of <paramref name="flatWeights"/>.
    /// </summary>
    public IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor given, Tensor real, Tensor generated, double weight)
    {
        List<ConvLayer> layers = Layers();
        int count = Weights.Count(layers);
        Tensor own = flatWeights.narrow(0, flatWeights.shape[0] - count, count);
        Tensor Error(Tensor weights, Tensor map, double verdict) => (Build(new TorchLayers(layers, weights), cat([given, map], 1)) - verdict).square().mean();

        yield return new NamedLoss("adversarial", weight, Error(own.detach(), generated, verdict: 1));
        yield return new NamedLoss("discriminator", weight, (Error(own, real, verdict: 1) + Error(own, generated.detach(), verdict: 0)) / 2);
    }

    private T Build<T>(ILayers<T> layers, T pair)
    {
        T map = pair;
        int channels = 2;
        for (int level = 0; level < Levels; level++)
        {
            T halved = layers.Conv(map, new($"judge{level}", channels, Width << level, Kernel, Extent.Two));
            channels = Width << level;
            map = layers.Apply(Curve.LeakyRelu, layers.InstanceNorm(halved, channels));
        }

        return layers.Conv(map, ConvLayer.Square("verdict", channels, 1) with { InitialGain = 0 });
    }
}
