namespace Afp.Fingerprint;

/// <summary>Where a quad's fourth peak lies from its root, to the bin and to two frames.</summary>
internal static class FourthPeak
{
    public const int Bits = 11;
    public const int None = (1 << Bits) - 1;
    public const int TimeSteps = 1 << (Bits - BinBits);

    private const int BinBits = 6;
    private const int StepFrames = 2;

    public static int Encode(int frames, int bins) => ((frames / StepFrames) << BinBits) + bins + QuadKey.ZoneBins;

    public static int TimeStep(int code) => code >> BinBits;

    /// <summary>The frames from the root to the middle of a time step.</summary>
    public static int MiddleFrames(int timeStep) => (timeStep * StepFrames) + (StepFrames / 2);

    public static int Bins(int code) => (code & ((1 << BinBits) - 1)) - QuadKey.ZoneBins;
}
