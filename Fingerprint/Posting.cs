namespace Afp.Fingerprint;

/// <summary>One entry of the index. Sorting by <see cref="Bits"/> sorts by key, then position.</summary>
internal readonly record struct Posting(ulong Bits)
{
    public const int PositionBits = 64 - QuadKey.Bits - Fingerprint.Witness.Bits;

    public Posting(int key, int position, int witness)
        : this(((((ulong)key << PositionBits) | (uint)position) << Fingerprint.Witness.Bits) | (uint)witness)
    {
    }

    public int Key => (int)(Bits >> (64 - QuadKey.Bits));

    /// <summary>The root's frame, on a time line that holds many tracks end to end.</summary>
    public int Position => (int)(Bits >> Fingerprint.Witness.Bits) & ((1 << PositionBits) - 1);

    public int Witness => (int)Bits & Fingerprint.Witness.None;
}
