namespace Afp.Fingerprint;

/// <summary>Where a quad's fourth peak lies from its root, to the bin and to two frames.</summary>
internal static class Witness
{
    public const int Bits = 11;
    public const int None = (1 << Bits) - 1;

    public static int Encode(int frames, int bins) => (frames / 2 * 64) + bins + QuadKey.ZoneBins;

    public static int Frames(int code) => (code >> 6) * 2;

    public static int Bins(int code) => (code & 63) - QuadKey.ZoneBins;
}
