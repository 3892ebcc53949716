namespace Afp.Training.Networks;

/// <summary>The functions of one tensor that keep its shape.</summary>
internal enum Curve
{
    /// <summary>With a slope of <see cref="Blocks.Leak"/> below zero.</summary>
    LeakyRelu,
    Tanh,
    Sigmoid,
    Log,
    Exp,
    InverseRoot,

    /// <summary>Across the channels.</summary>
    Softmax,
}

internal enum Axis
{
    Channels = 1,
    Frames = 2,
    Bins = 3,
}

/// <summary>
/// The operations that networks are made of, on tensors of batch × channel × frame × bin. A network is written once
/// against this, and so trains, exports and lists its weights from one description. An axis of length one stands for any length.
/// </summary>
internal interface ILayers<T>
{
    T Conv(T input, ConvLayer layer);

    /// <summary>The values of a <see cref="ConvLayer.Vector"/>.</summary>
    T Learned(ConvLayer vector);

    /// <summary>May overwrite its input.</summary>
    T Relu(T input);

    /// <summary>With a slope of its own for each channel below zero.</summary>
    T PRelu(T input, T slopes);

    T Apply(Curve curve, T input);

    T Add(T first, T second);

    T Multiply(T first, T second);

    T Scale(T input, float factor, float shift = 0);

    /// <summary>The axes stay, with a length of one.</summary>
    T Mean(T input, params Axis[] axes);

    /// <summary>Gives each channel of each example a mean of 0 and a variance of 1 (Ulyanov et al., 2016).</summary>
    T InstanceNorm(T input, int channels);

    T Concat(T first, T second);

    T Channels(T input, int first, int count);

    T Swap(T input, Axis first, Axis second);

    /// <summary>Halves frames and bins, keeping maxima.</summary>
    T Pool(T input);

    /// <summary>Doubles frames and bins by repeating.</summary>
    T Repeat(T input);

    /// <summary>Scaled dot-product attention among the bins of each frame. Each head has <paramref name="headWidth"/> channels.</summary>
    T Attend(T queries, T keys, T values, int headWidth);

    /// <summary>Runs along the bins of each frame.</summary>
    T Recur(T input, Gru gru);
}
