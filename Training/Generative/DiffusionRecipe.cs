using Afp.Denoiser.Restoration.Generative.Diffusion;

namespace Afp.Training.Generative;

/// <summary>The diffusion model of clean music: a <see cref="ResidualUNet"/> on the coefficients of an <see cref="InvertibleCqt"/>.</summary>
/// <param name="Width">See <see cref="ResidualUNet"/>.</param>
/// <param name="Depth">The same.</param>
/// <param name="Blocks">The same.</param>
/// <param name="SampleRate">In Hz.</param>
/// <param name="Samples">Of a block.</param>
/// <param name="Bins">Of the CQT.</param>
/// <param name="Fold">How many of the CQT's frames make one of the U-Net's.</param>
/// <param name="Noise">The levels that it learns.</param>
internal sealed record DiffusionRecipe(int Width, int Depth, int Blocks, int SampleRate, int Samples, int Bins, int Fold, NoiseRange Noise) : GenerativeRecipe(Width)
{
    // Brings log powers near to one.
    private const float PowerScale = 0.3f;

    // A log power of this is what noise alone reaches, so an untrained gate is half open there.
    private const float NoisePower = 2;

    public static DiffusionRecipe Paper { get; } = new(Width: 64, Depth: 5, Blocks: 3, SampleRate: 44_100, Samples: 1 << 16, Bins: 512, Fold: 4, new(10, 1e-6, Rho: 10));

    public static DiffusionRecipe Small { get; } = new(Width: 32, Depth: 3, Blocks: 1, SampleRate: 16_000, Samples: 1 << 14, Bins: 192, Fold: 8, new(1, 2e-4, Rho: 10));

    /// <summary>What an error in each bin of a <see cref="CqtView"/> counts in the waveform.</summary>
    public static float[] BinWeights(InvertibleCqt cqt)
    {
        float mean = cqt.NoiseSpreads.Average(spread => spread * spread);
        return Array.ConvertAll(cqt.NoiseSpreads, spread => spread * spread / mean);
    }

    public override string Kind() => CqtPrior.Kind;

    public override int MusicRate() => SampleRate;

    public InvertibleCqt Cqt() => new(SampleRate, Samples, Bins);

    public override List<ConvLayer> ExportedLayers() => LayerList.Of(list => Build(list, default, default, default));

    public override ITrainingTask TaskFor(TrainingData data) => new DiffusionTask(this, data.Music);

    /// <summary>
    /// From the noisy coefficients of a <see cref="CqtView"/> to the clean ones. They span 80 dB, so the U-Net gets them as a log power
    /// and a direction, and answers with a gate for each and a correction.
    /// </summary>
    public T Build<T>(ILayers<T> layers, T noisy, T context, T doubt)
    {
        T Twice(T plane) => layers.Concat(plane, plane);

        T squares = layers.Multiply(noisy, noisy);
        T power = layers.Apply(Curve.Log, layers.Scale(layers.Add(layers.Channels(squares, 0, 1), layers.Channels(squares, 1, 1)), 1, shift: 1));
        T direction = layers.Multiply(noisy, Twice(layers.Apply(Curve.Exp, layers.Scale(power, -0.5f))));

        var fold = new Extent(Fold, 1);
        T folded = layers.Conv(layers.Concat(layers.Scale(power, PowerScale), direction), new("stem", 3, Width, new(2 * Fold, 3), fold));
        T stem = layers.Relu(layers.Add(folded, layers.Conv(context, ConvLayer.Dense("context", CqtView.ContextChannels, Width) with { InitialGain = 0.5f })));
        T body = new ResidualUNet(Width, Depth, Blocks).Build(layers, stem);
        T heads = layers.Conv(body, new("head", Width, 3, fold, fold) { IsTransposed = true, InitialGain = 0 });

        T gate = layers.Apply(Curve.Sigmoid, layers.Add(layers.Channels(heads, 0, 1), layers.Scale(power, 1, -NoisePower)));
        return layers.Add(layers.Multiply(noisy, Twice(gate)), layers.Multiply(layers.Channels(heads, 1, 2), doubt));
    }

    protected override Dictionary<string, object> Write(OnnxGraph graph, OnnxLayers layers)
    {
        InvertibleCqt cqt = Cqt();
        object[] shape = [1, 2, cqt.Frames, Bins];
        string noisy = graph.Input(CqtPrior.NoisyInput, shape);
        string clean = Build(layers, noisy, graph.Input(CqtPrior.ContextInput, 1, CqtView.ContextChannels, 1, Bins), graph.Input(CqtPrior.DoubtInput, 1, 1, 1, 1));

        // The gradient of half the weighted sum of squared errors.
        string error = graph.Node("Sub", [clean, graph.Input(CqtPrior.TargetInput, shape)]);
        string gradient = OnnxGradient.Of(graph, noisy, clean, layers.Multiply(error, graph.Floats(BinWeights(cqt), Bins)));

        graph.Output(CqtPrior.CleanOutput, clean, shape);
        graph.Output(CqtPrior.GradientOutput, gradient, shape);
        return new() { [CqtPrior.SampleRateKey] = SampleRate, [CqtPrior.SamplesKey] = Samples, [CqtPrior.BinsKey] = Bins };
    }
}
