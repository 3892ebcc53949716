using Afp.Denoiser.Restoration.Generative.Mel;

namespace Afp.Training.Generative;

/// <summary>The generator and discriminator of Kandpal et al. (2022).</summary>
internal sealed record Mel2MelRecipe(int Width) : GenerativeRecipe(Width)
{
    public static Mel2MelRecipe Paper { get; } = new(Width: 64);

    public static Mel2MelRecipe Small { get; } = new(Width: 24);

    public override string Kind() => Mel2MelModel.Kind;

    public override int MusicRate() => MelSpectrogram.SampleRate;

    public PatchDiscriminator Discriminator() => new(Width);

    public override List<ConvLayer> ExportedLayers() => LayerList.Of(list => Build(list, default));

    public override List<ConvLayer> Layers() => [.. ExportedLayers(), .. Discriminator().Layers()];

    public override ITrainingTask TaskFor(TrainingData data) => new Mel2MelTask(this, data);

    /// <summary>From <see cref="Mel2MelModel.Features"/> to the change of each level.</summary>
    public T Build<T>(ILayers<T> layers, T features)
    {
        T body = new ResNetGenerator(Width, Depth: 2, Blocks: 3).Build(layers, features, Mel2MelModel.FeatureCount);

        // A mel band is as narrow as a partial, and the generator has halved the map twice. So the head sees the input again.
        T detailed = layers.Relu(layers.Add(body, layers.Conv(features, ConvLayer.Square("detail", Mel2MelModel.FeatureCount, Width))));
        return layers.Scale(layers.Conv(detailed, ConvLayer.Square("head", Width, 1) with { InitialGain = 0 }), MelSpectrogram.LevelUnit);
    }

    protected override Dictionary<string, object> Write(OnnxGraph graph, OnnxLayers layers)
    {
        string features = graph.Input(Mel2MelModel.FeaturesInput, 1, Mel2MelModel.FeatureCount, "frames", MelSpectrogram.Bands);
        graph.Output(Mel2MelModel.ChangeOutput, Build(layers, features), 1, 1, "frames", MelSpectrogram.Bands);
        return [];
    }
}
