namespace Afp.Training.Networks;

/// <summary>A size along time and along frequency.</summary>
internal readonly record struct Extent(int Frames, int Bins)
{
    public static Extent One => new(1, 1);

    public static Extent Two => new(2, 2);

    public static Extent Three => new(3, 3);

    public long[] ToArray() => [Frames, Bins];
}

/// <summary>A convolution, padded so that only its stride changes the size. A head starts at zero.</summary>
internal sealed record ConvLayer(string Name, int Inputs, int Outputs, Extent Kernel, Extent Stride)
{
    public bool IsTransposed { get; init; }

    /// <summary>How many frames apart its taps lie.</summary>
    public int Dilation { get; init; } = 1;

    /// <summary>Scales the initial weights: less for a residual branch, zero for a head.</summary>
    public float InitialGain { get; init; } = 1;

    public int SpanFrames => (Dilation * (Kernel.Frames - 1)) + 1;

    /// <summary>Whether it sees only its own frame and earlier ones, as a kernel of two frames that has no middle does.</summary>
    public bool IsCausal => Kernel.Frames == 2 && Stride.Frames == 1;

    public Extent PaddingBefore => IsCausal ? PaddingAfter with { Frames = Dilation } : PaddingAfter;

    public Extent PaddingAfter => new(IsCausal ? 0 : (SpanFrames - Stride.Frames + 1) / 2, (Kernel.Bins - Stride.Bins + 1) / 2);

    /// <summary>What a transposed layer gives back at the end, where the padding took one too many.</summary>
    public Extent Remainder => new((SpanFrames - Stride.Frames) % 2, (Kernel.Bins - Stride.Bins) % 2);

    public long[] Shape => IsTransposed ? [Inputs, Outputs, Kernel.Frames, Kernel.Bins] : [Outputs, Inputs, Kernel.Frames, Kernel.Bins];

    public int WeightCount => Inputs * Outputs * Kernel.Frames * Kernel.Bins;

    /// <summary>How many values go into each output.</summary>
    public int FanIn => WeightCount / Outputs / (IsTransposed ? Stride.Frames * Stride.Bins : 1);

    public static ConvLayer Square(string name, int inputs, int outputs) => new(name, inputs, outputs, Extent.Three, Extent.One);

    /// <summary>Mixes the channels of each cell.</summary>
    public static ConvLayer Dense(string name, int inputs, int outputs) => new(name, inputs, outputs, Extent.One, Extent.One);

    /// <summary>A layer with no inputs is only its bias: a learned number for each channel.</summary>
    public static ConvLayer Vector(string name, int channels) => Dense(name, 0, channels) with { InitialGain = 0 };
}

/// <summary>One direction of a gated recurrent unit. Each layer gives three blocks of channels: update, reset and candidate.</summary>
internal sealed record Gru(string Name, int Inputs, int Width, bool IsReversed)
{
    public ConvLayer FromInput => ConvLayer.Dense($"{Name}.input", Inputs, 3 * Width) with { InitialGain = 0.5f };

    public ConvLayer FromState => ConvLayer.Dense($"{Name}.state", Width, 3 * Width) with { InitialGain = 0.5f };
}
