using Afp.Denoiser.Restoration.Generative.Mel;

namespace Afp.Training.Generative;

/// <summary>DiffWave (Kong et al., 2021): gated, dilated convolutions that each hear the mel spectrogram and the step, and whose skips are summed.</summary>
/// <param name="Width">Residual channels.</param>
/// <param name="Depth">Residual layers.</param>
/// <param name="Cycle">The dilation doubles with each layer, and starts again after this many.</param>
/// <param name="IsBanded">Whether it draws a <see cref="BandedSignal"/> or, as in the paper, a <see cref="PlainSignal"/>.</param>
internal sealed record DiffWaveRecipe(int Width, int Depth, int Cycle, bool IsBanded) : GenerativeRecipe(Width)
{
    // A steady note's phase moves alike in every fourth bin, since frames overlap fourfold.
    private static readonly Extent BandGroup = new(1, 4);

    public static DiffWaveRecipe Paper { get; } = new(Width: 64, Depth: 30, Cycle: 10, IsBanded: false) { CropFrames = 62 };

    public static DiffWaveRecipe Small { get; } = new(Width: 32, Depth: 8, Cycle: 2, IsBanded: true);

    public int CropFrames { get; init; } = 32;

    private int SignalChannels => IsBanded ? 2 : 1;

    private int ConditionChannels => IsBanded ? Width / 2 : MelSpectrogram.Bands;

    private int StepWidth => (IsBanded ? 2 : 8) * Width;

    public override string Kind() => DiffWaveVocoder.Kind;

    public override int MusicRate() => MelSpectrogram.SampleRate;

    public override List<ConvLayer> ExportedLayers() => LayerList.Of(list => Build(list, default, default, default));

    public override ITrainingTask TaskFor(TrainingData data) => new DiffWaveTask(this, data.Music);

    /// <summary>Gives the <see cref="DiffWaveVocoder.CorrectionOutput"/>.</summary>
    public T Build<T>(ILayers<T> layers, T noisy, T mel, T stepCode)
    {
        Extent group = IsBanded ? BandGroup : Extent.One;
        T step = layers.Silu(layers.Conv(stepCode, ConvLayer.Dense("step0", DiffWaveVocoder.StepChannels, StepWidth)));
        step = layers.Silu(layers.Conv(step, ConvLayer.Dense("step1", StepWidth, StepWidth)));
        T condition = IsBanded ? AtBandGroups(layers, mel) : AtSamples(layers, mel);

        T signal = layers.Relu(layers.Conv(noisy, new("stem", SignalChannels, Width, group, group)));
        var skips = new List<T>();
        for (int index = 0; index < Depth; index++)
        {
            T result = Residual(layers, index, signal, condition, step);
            signal = layers.Scale(layers.Add(signal, layers.Channels(result, 0, Width)), MathF.Sqrt(0.5f));
            skips.Add(layers.Channels(result, Width, Width));
        }

        T skipped = layers.Scale(skips.Aggregate(layers.Add), 1 / MathF.Sqrt(Depth));
        T mixed = layers.Relu(layers.Conv(skipped, ConvLayer.Dense("skips", Width, Width)));
        return layers.Conv(mixed, new("head", Width, SignalChannels, group, group) { IsTransposed = true, InitialGain = 0 });
    }

    protected override Dictionary<string, object> Write(OnnxGraph graph, OnnxLayers layers)
    {
        object[] shape = [1, SignalChannels, "time", IsBanded ? BandedSignal.Bins : 1];
        string noisy = graph.Input(DiffWaveVocoder.NoisyInput, shape);
        string mel = graph.Input(DiffWaveVocoder.ConditionInput, 1, 1, "frames", IsBanded ? BandedSignal.Bins : MelSpectrogram.Bands);
        string step = graph.Input(DiffWaveVocoder.StepInput, 1, DiffWaveVocoder.StepChannels, 1, 1);
        graph.Output(DiffWaveVocoder.CorrectionOutput, Build(layers, noisy, mel, step), shape);
        return new() { [DiffWaveVocoder.BandedKey] = IsBanded };
    }

    // Two steps of sixteen make a hop.
    private static T AtSamples<T>(ILayers<T> layers, T mel)
    {
        T Stretched(T map, string name) => layers.Apply(Curve.LeakyRelu, layers.Conv(map, new(name, 1, 1, new(32, 3), new(16, 1)) { IsTransposed = true }));

        return layers.Swap(Stretched(Stretched(mel, "stretch0"), "stretch1"), Axis.Channels, Axis.Bins);
    }

    private T AtBandGroups<T>(ILayers<T> layers, T mel) =>
        layers.Apply(Curve.LeakyRelu, layers.Conv(mel, new("envelope", 1, ConditionChannels, new(3, 3 * BandGroup.Bins), BandGroup)));

    // The first half of its channels is added to the signal, and the second is the skip.
    private T Residual<T>(ILayers<T> layers, int index, T signal, T condition, T step)
    {
        var dilated = new ConvLayer($"layer{index}", Width, 2 * Width, new(3, IsBanded ? 3 : 1), Extent.One) { Dilation = 1 << (index % Cycle) };
        T told = layers.Add(signal, layers.Conv(step, ConvLayer.Dense($"layer{index}.step", StepWidth, Width) with { InitialGain = 0.3f }));
        T heard = layers.Conv(condition, ConvLayer.Dense($"layer{index}.mel", ConditionChannels, 2 * Width) with { InitialGain = 0.3f });
        T both = layers.Add(layers.Conv(told, dilated), heard);

        T gate = layers.Apply(Curve.Sigmoid, layers.Channels(both, 0, Width));
        T filter = layers.Apply(Curve.Tanh, layers.Channels(both, Width, Width));
        return layers.Conv(layers.Multiply(gate, filter), ConvLayer.Dense($"layer{index}.out", Width, 2 * Width));
    }
}
