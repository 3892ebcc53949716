using System.Text.Json.Serialization;
using Afp.Denoiser;
using Afp.Training.Networks;

namespace Afp.Training.Denoising;

internal enum UNetStyle
{
    /// <summary>Residual blocks, added skips and slowly growing widths, at a quarter of the frame rate: made for a CPU.</summary>
    Light,

    /// <summary>Double convolutions, pooling, joined skips and doubling widths. Width 64 and depth 4 is the paper's network.</summary>
    Paper,

    /// <summary>The light one, made for finding faint music: it also hears steady tones, and judges how far to trust each cell of the raw map.</summary>
    Detector,
}

/// <summary>The U-Net's architecture. Its output holds, for each of <see cref="Fold"/> frames in turn, <see cref="Heads"/> channels.</summary>
internal sealed record UNet(UNetStyle Style, int Width, int Depth)
{
    public const int MostWidth = 256;
    public const int MostDepth = 6;
    public const int MostBlocks = 8;

    public const int GainHead = 0;
    public const int PeakHead = 1;
    public const int EvidenceHead = 2;
    public const int MaskHead = 3;
    public const int TrustHead = 4;

    public const float LowestLogGain = -8;
    public const float HighestLogGain = 3;

    /// <summary>Added to the peak head, so that an untrained one starts at the share of cells that are peaks.</summary>
    public const float PeakPriorLogit = -5;

    /// <summary>Residual blocks on the way down and again on the way up, at each level below the first.</summary>
    public int Blocks { get; init; } = 1;

    /// <summary>Whether it takes <see cref="ToneFeatures"/>.</summary>
    public bool HearsTones { get; init; } = Style == UNetStyle.Detector;

    [JsonIgnore]
    public bool IsDetector => Style == UNetStyle.Detector;

    [JsonIgnore]
    public int Heads => IsDetector ? TrustHead + 1 : MaskHead + 1;

    public int Fold() => Style == UNetStyle.Paper ? 1 : ToneFeatures.RowFrames;

    public int StrideFrames() => Fold() << Depth;

    public int StrideBins() => 1 << Depth;

    public (List<ConvLayer> Layers, int ReachFrames) Describe()
    {
        var list = new LayerList();
        return (list.Layers, Build(list, new Sight(0, 1), new Sight(0, Fold())).ReachFrames + Fold());
    }

    public T Build<T>(ILayers<T> layers, T features, T tones)
    {
        T body = Style == UNetStyle.Paper ? PaperLevel(layers, features, UNetFeatures.Count, 0) : LightLevel(layers, Stem(layers, features, tones), 0);
        return layers.Conv(body, new("head", Width, Heads * Fold(), Extent.One, Extent.One) { InitialGain = 0 });
    }

    private static ConvLayer Square(string name, int inputs, int outputs) => new(name, inputs, outputs, Extent.Three, Extent.One);

    private int LightWidth(int level) => (int)Math.Ceiling(Width * Math.Pow(1.4, level) / 8) * 8;

    private T Stem<T>(ILayers<T> layers, T features, T tones)
    {
        T folded = layers.Conv(features, new("stem", UNetFeatures.Count, Width, new(Fold() + 2, 3), new(Fold(), 1)));
        return layers.Relu(HearsTones ? layers.Add(layers.Conv(tones, Square("tones", ToneFeatures.Count, Width)), folded) : folded);
    }

    private T LightLevel<T>(ILayers<T> layers, T input, int level)
    {
        int width = level == 0 ? Width : LightWidth(level);
        T Residuals(T value, string name)
        {
            for (int block = 0; block < (level == 0 ? 1 : Blocks); block++)
            {
                ConvLayer layer = Square(block == 0 ? $"{name}{level}" : $"{name}{level}.{block}", width, width) with { InitialGain = 0.5f };
                value = layers.Relu(layers.Add(layers.Conv(value, layer), value));
            }

            return value;
        }

        T skip = Residuals(input, "encode");
        if (level < Depth)
        {
            int deeper = LightWidth(level + 1);
            T below = LightLevel(layers, layers.Relu(layers.Conv(skip, Square($"down{level}", width, deeper) with { Stride = Extent.Two })), level + 1);
            skip = layers.Add(skip, layers.Repeat(layers.Conv(below, new($"up{level}", deeper, width, Extent.One, Extent.One) { InitialGain = 0.3f })));
        }

        return Residuals(skip, "decode");
    }

    private T PaperLevel<T>(ILayers<T> layers, T input, int inputs, int level)
    {
        int width = Width << level;
        T Twice(T value, string name, int from) =>
            layers.Relu(layers.Conv(layers.Relu(layers.Conv(value, Square($"{name}{level}a", from, width))), Square($"{name}{level}b", width, width)));

        T skip = Twice(input, "encode", inputs);
        if (level == Depth)
        {
            return skip;
        }

        T below = PaperLevel(layers, layers.Pool(skip), width, level + 1);
        T raised = layers.Conv(below, new($"up{level}", 2 * width, width, Extent.Two, Extent.Two) { IsTransposed = true });
        return Twice(layers.Concat(skip, raised), "decode", 2 * width);
    }
}
