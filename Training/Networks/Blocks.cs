namespace Afp.Training.Networks;

/// <summary>Steps that several networks build from the operations of <see cref="ILayers{T}"/>.</summary>
internal static class Blocks
{
    public const float Leak = 0.2f;
    public const float LeastVariance = 1e-5f;

    private const float FirstSlope = 0.25f;

    /// <summary>Standardises along one axis, and then scales and shifts each channel by learned amounts.</summary>
    public static T LayerNorm<T>(this ILayers<T> layers, T input, Axis axis, string name, int channels)
    {
        T scaled = layers.Multiply(layers.Standardise(input, axis), layers.Gain($"{name}.gain", channels, first: 1));
        return layers.Add(scaled, layers.Learned(ConvLayer.Vector($"{name}.shift", channels)));
    }

    /// <summary>A learned factor for each channel, which starts at <paramref name="first"/>.</summary>
    public static T Gain<T>(this ILayers<T> layers, string name, int channels, float first) => layers.Scale(layers.Learned(ConvLayer.Vector(name, channels)), 1, first);

    public static T LearnedRelu<T>(this ILayers<T> layers, T input, string name, int channels) => layers.PRelu(input, layers.Gain($"{name}.slope", channels, FirstSlope));

    public static T Silu<T>(this ILayers<T> layers, T input) => layers.Multiply(input, layers.Apply(Curve.Sigmoid, input));

    private static T Standardise<T>(this ILayers<T> layers, T input, Axis axis)
    {
        T centred = layers.Add(input, layers.Scale(layers.Mean(input, axis), -1));
        T variance = layers.Mean(layers.Multiply(centred, centred), axis);
        return layers.Multiply(centred, layers.Apply(Curve.InverseRoot, layers.Scale(variance, 1, LeastVariance)));
    }
}
