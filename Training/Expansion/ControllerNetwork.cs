using Afp.Denoiser.Restoration.Expansion;

namespace Afp.Training.Expansion;

/// <summary>The expander's controller: convolutions along frequency, a head for each band's noise, and a three-layer one for the settings.</summary>
internal sealed record ControllerNetwork(int Width = 48)
{
    /// <summary>The noise head's output is in units of this.</summary>
    public const float NoiseScaleDb = 10;

    private const string SettingsPrefix = "settings";

    public static bool ChoosesSettings(ConvLayer layer) => layer.Name.StartsWith(SettingsPrefix, StringComparison.Ordinal);

    public List<ConvLayer> Layers() => LayerList.Of(list => Build(list, default));

    public (T Noise, T SettingLogits) Build<T>(ILayers<T> layers, T features)
    {
        T Layer(T input, string name, int inputs, int outputs, int kernel, int stride = 1, float gain = 1) =>
            layers.Conv(input, new(name, inputs, outputs, new(1, kernel), new(1, stride)) { InitialGain = gain });

        T body = layers.Relu(Layer(layers.Relu(Layer(features, "stem", ControllerFeatures.Count, Width, 3)), "bands", Width, Width, 4, 2));
        for (int block = 0; block < 4; block++)
        {
            body = layers.Relu(layers.Add(Layer(body, $"block{block}", Width, Width, 7, gain: 0.5f), body));
        }

        T summary = layers.Relu(Layer(body, $"{SettingsPrefix}0", Width, 32, Expander.Bands, Expander.Bands));
        return (Layer(body, "noise", Width, 1, 1, gain: 0),
            Layer(layers.Relu(Layer(summary, $"{SettingsPrefix}1", 32, 32, 1)), $"{SettingsPrefix}2", 32, ExpanderSettings.Count, 1, gain: 0));
    }

    public byte[] ToOnnx(float[] values, bool inHalfPrecision = false)
    {
        var graph = new OnnxGraph();
        var layers = new OnnxLayers(graph, new Weights(Layers(), values), inHalfPrecision);
        (string noise, string logits) = Build(layers, graph.Input(LearnedControl.FeaturesInput, 1, ControllerFeatures.Count, 1, ControllerFeatures.SubBands));
        graph.Output(LearnedControl.NoiseOutput, graph.Node("Mul", [noise, graph.Floats([NoiseScaleDb])]), 1, 1, 1, Expander.Bands);
        graph.Output(LearnedControl.SettingsOutput, graph.Node("Sigmoid", [logits]), 1, ExpanderSettings.Count, 1, 1);
        return graph.ToBytes(LearnedControl.Kind, []);
    }
}
