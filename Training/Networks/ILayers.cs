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

    /// <summary>Scales the initial weights: less for a residual branch, zero for a head.</summary>
    public float InitialGain { get; init; } = 1;

    public Extent Padding => new((Kernel.Frames - Stride.Frames + 1) / 2, (Kernel.Bins - Stride.Bins + 1) / 2);

    public long[] Shape => IsTransposed ? [Inputs, Outputs, Kernel.Frames, Kernel.Bins] : [Outputs, Inputs, Kernel.Frames, Kernel.Bins];

    public int WeightCount => Inputs * Outputs * Kernel.Frames * Kernel.Bins;
}

/// <summary>
/// The operations that networks are made of, on tensors of batch × channel × frame × bin. A network is written once
/// against this, and so trains, exports and lists its weights from one description.
/// </summary>
internal interface ILayers<T>
{
    T Conv(T input, ConvLayer layer);

    /// <summary>May overwrite its input.</summary>
    T Relu(T input);

    T Add(T first, T second);

    T Concat(T first, T second);

    /// <summary>Halves frames and bins, keeping maxima.</summary>
    T Pool(T input);

    /// <summary>Doubles frames and bins by repeating.</summary>
    T Repeat(T input);
}
