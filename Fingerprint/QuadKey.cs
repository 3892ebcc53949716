namespace Afp.Fingerprint;

/// <summary>
/// The key of a root and two partners: the root's bin, the partners' distances in bins, and their coarse distances in
/// time. A change of pitch moves only the root's bin and a change of tempo only scales the times, so a query can work
/// out the key for any change that it wants to try.
/// </summary>
internal static class QuadKey
{
    public const int Bits = 25;
    public const int ZoneBins = 24;
    public const int NearestFrames = 4;
    public const int FarthestFrames = 48;
    public const int CellFrames = 6;
    public const int Cells = FarthestFrames / CellFrames;

    private const int BinChoices = (2 * ZoneBins) + 1;
    private const int BinPairs = BinChoices * (BinChoices + 1) / 2;
    private const uint Mask = (1u << Bits) - 1;

    public static int Cell(int frames) => (frames - 1) / CellFrames;

    /// <summary>The partners may come in either order. Keys are scrambled one-to-one, so that any range of them is equally full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(int rootBin, int firstBins, int firstCell, int secondBins, int secondCell)
    {
        int one = ((firstBins + ZoneBins) * Cells) + firstCell, other = ((secondBins + ZoneBins) * Cells) + secondCell;
        uint low = (uint)Math.Min(one, other), high = (uint)Math.Max(one, other);
        uint pair = (high / Cells * ((high / Cells) + 1) / 2) + (low / Cells);
        uint key = (((((uint)rootBin * BinPairs) + pair) * Cells) + (low % Cells)) * Cells + (high % Cells);
        key = (key * 0x013C_6EF3) & Mask;
        return (int)(((key ^ (key >> 12)) * 0x010B_D795) & Mask);
    }
}
