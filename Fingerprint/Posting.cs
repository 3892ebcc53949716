namespace Afp.Fingerprint;

/// <summary>One entry of the index. Sorting by <see cref="Bits"/> sorts by key, then position.</summary>
internal readonly record struct Posting(ulong Bits)
{
    public const int PositionBits = 64 - QuadKey.Bits - Fingerprint.FourthPeak.Bits;

    public Posting(int key, int position, int fourthPeak)
        : this(((((ulong)key << PositionBits) | (uint)position) << Fingerprint.FourthPeak.Bits) | (uint)fourthPeak)
    {
    }

    public int Key => (int)(Bits >> (64 - QuadKey.Bits));

    /// <summary>The root's frame, on a time line that holds many tracks end to end.</summary>
    public int Position => (int)(Bits >> Fingerprint.FourthPeak.Bits) & ((1 << PositionBits) - 1);

    public int FourthPeak => (int)Bits & Fingerprint.FourthPeak.None;
}
