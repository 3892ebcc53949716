namespace Afp.Fingerprint;

/// <summary>The 32 weights that a stored peak can have, from 0.35 to 3.8 in equal ratios.</summary>
internal static class PeakWeights
{
    public const int Count = 32;

    private const float LowestLog2 = -1.5f;
    private const float CodesPerOctave = 9;

    private static readonly float[] Values = Tabulate();

    /// <summary>By code.</summary>
    public static ReadOnlySpan<float> All => Values;

    public static float Value(int code) => Values[code];

    public static int Code(float weight) => CodeOfLog2(MathF.Log2(weight));

    public static int CodeOfLog2(float log2Weight) => Math.Clamp((int)MathF.Round((log2Weight - LowestLog2) * CodesPerOctave), 0, Count - 1);

    private static float[] Tabulate()
    {
        float[] values = new float[Count];
        for (int code = 0; code < Count; code++)
        {
            values[code] = (float)Math.Pow(2, LowestLog2 + (code / (double)CodesPerOctave));
        }

        return values;
    }
}
