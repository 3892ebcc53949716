namespace Afp.Dsp;

/// <summary>The periodic Hann window.</summary>
public static class Hann
{
    private static readonly ConcurrentDictionary<int, float[]> Windows = new();

    public static float[] Window(int length) => Raised(length, 1);

    /// <summary>The same, computed once for each length.</summary>
    public static ReadOnlySpan<float> Shared(int length) => Windows.GetOrAdd(length, Window);

    /// <summary>Its square root, for use both before and after a transform.</summary>
    public static float[] RootWindow(int length) => Raised(length, 0.5);

    private static float[] Raised(int length, double power) =>
        Array.ConvertAll(MathNet.Numerics.Window.HannPeriodic(length), weight => (float)Math.Pow(weight, power));
}
