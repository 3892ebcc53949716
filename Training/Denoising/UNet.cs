using System.Text.Json.Serialization;

namespace Afp.Training.Denoising;

internal enum UNetStyle
{
    /// <summary>A <see cref="ResidualUNet"/> at a quarter of the frame rate.</summary>
    Light,

    /// <summary>A <see cref="DoubleConvUNet"/>. Width 64 and depth 4 is the paper's network.</summary>
    Paper,

    /// <summary>The light one, made for finding faint music: it also hears steady tones, and judges how far to trust each cell of the raw map.</summary>
    Detector,

    /// <summary>A <see cref="ResNetGenerator"/>.</summary>
    Pix2pix,

    /// <summary>An <see cref="AttentionInAttention"/>.</summary>
    MmbAiat,
}

/// <summary>The denoiser's architecture. Its output holds, for each of <see cref="Fold"/> frames in turn, <see cref="Heads"/> channels.</summary>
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

    public int Blocks { get; init; } = 1;

    /// <summary>Whether it takes <see cref="ToneFeatures"/>.</summary>
    public bool HearsTones { get; init; } = Style == UNetStyle.Detector;

    [JsonIgnore]
    public bool IsDetector => Style == UNetStyle.Detector;

    /// <summary>Whether each output depends on the whole input, so that it should be given no more at once than it was trained on.</summary>
    [JsonIgnore]
    public bool SeesAll => Style is UNetStyle.Pix2pix or UNetStyle.MmbAiat;

    [JsonIgnore]
    public int Heads => IsDetector ? TrustHead + 1 : MaskHead + 1;

    /// <summary>A style at its usual size. Those of Pix2pix and MMB-AIAT are Akesbi's.</summary>
    public static UNet Usual(UNetStyle style) => style switch
    {
        UNetStyle.Pix2pix => new(style, Width: 43, Depth: 2) { Blocks = 3 },
        UNetStyle.MmbAiat => new(style, Width: 64, Depth: 1) { Blocks = 4 },
        _ => new(style, Width: 32, Depth: 3),
    };

    /// <summary>Why it cannot be built; null if it can.</summary>
    public string? Problem()
    {
        if (!Enum.IsDefined(Style) || Width is < 1 or > MostWidth || Depth is < 0 or > MostDepth || Blocks is < 1 or > MostBlocks)
        {
            return "there is no such network";
        }

        bool isOddAiat = Style == UNetStyle.MmbAiat && (Depth != 1 || Width % AttentionInAttention.WidthStep != 0);
        return isOddAiat ? $"mmb-aiat has a depth of 1, and a width that is a multiple of {AttentionInAttention.WidthStep}" : null;
    }

    public int Fold() => Style is UNetStyle.Light or UNetStyle.Detector ? ToneFeatures.RowFrames : 1;

    public int StrideFrames() => Style == UNetStyle.MmbAiat ? 1 : Fold() << Depth;

    public int StrideBins() => 1 << Depth;

    public (List<ConvLayer> Layers, int ReachFrames) Describe()
    {
        var list = new LayerList();
        return (list.Layers, Build(list, new Sight(0, 1), new Sight(0, Fold())).ReachFrames + Fold());
    }

    public T Build<T>(ILayers<T> layers, T features, T tones)
    {
        T body = Style switch
        {
            UNetStyle.Paper => new DoubleConvUNet(Width, Depth).Build(layers, features, UNetFeatures.Count),
            UNetStyle.Pix2pix => new ResNetGenerator(Width, Depth, Blocks).Build(layers, features, UNetFeatures.Count),
            UNetStyle.MmbAiat => new AttentionInAttention(Width, Blocks).Build(layers, features, UNetFeatures.Count),
            _ => new ResidualUNet(Width, Depth, Blocks).Build(layers, Stem(layers, features, tones)),
        };
        return layers.Conv(body, ConvLayer.Dense("head", Width, Heads * Fold()) with { InitialGain = 0 });
    }

    private T Stem<T>(ILayers<T> layers, T features, T tones)
    {
        T folded = layers.Conv(features, new("stem", UNetFeatures.Count, Width, new(Fold() + 2, 3), new(Fold(), 1)));
        return layers.Relu(HearsTones ? layers.Add(layers.Conv(tones, ConvLayer.Square("tones", ToneFeatures.Count, Width)), folded) : folded);
    }
}
