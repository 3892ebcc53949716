using System.Buffers.Binary;
using System.Numerics;

namespace Afp.Storage.Parts.Postings;

/// <summary>
/// A page is a count, then bit-packed postings of one width: the key without the bits that chose the page, the
/// position, and the fourth peak. It is searched as it is, without unpacking.
/// </summary>
internal readonly struct PageLayout
{
    /// <summary>A posting must fit an 8-byte read that starts inside its first byte.</summary>
    private const int WidestPosting = 56;
    private const int MostPostingsPerPage = 384;
    private const int CountBytes = 4;
    private const int PaddingBytes = 3;

    private readonly int _keyBits;
    private readonly int _valueBits;
    private readonly int _width;

    public PageLayout(int pageBits, int positions)
    {
        _keyBits = QuadKey.Bits - pageBits;
        _valueBits = BitsFor(positions) + FourthPeak.Bits;
        _width = _keyBits + _valueBits;
    }

    public bool IsPossible => _width <= WidestPosting;

    public static int ChoosePageBits(long postings, int positions)
    {
        int forShortPages = BitsFor((postings / MostPostingsPerPage) + 1);
        int forNarrowPostings = QuadKey.Bits + BitsFor(positions) + FourthPeak.Bits - WidestPosting;
        return Math.Clamp(Math.Max(forShortPages, forNarrowPostings), 0, BlobKey.IndexBits - 1);
    }

    public static int Count(byte[] page) => BinaryPrimitives.ReadInt32LittleEndian(page);

    public int PageOf(int key) => key >> _keyBits;

    public long Bytes(long postings) => CountBytes + (((postings * _width) + 7) / 8) + PaddingBytes + Sealed.ChecksumBytes;

    /// <summary>Whether a page is as long as its count says, so that no posting is read from beyond it.</summary>
    public bool Fits(byte[] page) => page.Length >= CountBytes && Count(page) >= 0 && page.Length == Bytes(Count(page));

    /// <summary>Leaves room for the checksum.</summary>
    public byte[] Encode(ReadOnlySpan<Posting> postings)
    {
        byte[] page = new byte[Bytes(postings.Length)];
        BinaryPrimitives.WriteInt32LittleEndian(page, postings.Length);
        ulong pending = 0;
        int pendingBits = 0, at = CountBytes;
        foreach (Posting posting in postings)
        {
            pending |= (((ulong)(posting.Key & ((1 << _keyBits) - 1)) << _valueBits) | (posting.Bits & ((1UL << _valueBits) - 1))) << pendingBits;
            BinaryPrimitives.WriteUInt64LittleEndian(page.AsSpan(at), pending);
            pendingBits += _width;
            at += pendingBits >> 3;
            pending >>= pendingBits & ~7;
            pendingBits &= 7;
        }

        return page;
    }

    public void Decode(byte[] page, int pageIndex, List<Posting> postings)
    {
        int first = postings.Count;
        CollectionsMarshal.SetCount(postings, first + Count(page));
        Span<Posting> output = CollectionsMarshal.AsSpan(postings)[first..];
        for (int i = 0; i < output.Length; i++)
        {
            ulong packed = Packed(page, i);
            ulong key = ((ulong)pageIndex << _keyBits) | (packed >> _valueBits);
            output[i] = new Posting((key << (64 - QuadKey.Bits)) | (packed & ((1UL << _valueBits) - 1)));
        }
    }

    /// <summary>The run of a key's postings in its page.</summary>
    public (int First, int Count) Find(byte[] page, int key)
    {
        int count = Count(page);
        ulong rest = (ulong)(key & ((1 << _keyBits) - 1));

        // Keys are spread evenly, so the search starts where this one should be.
        int guess = (int)((rest * (ulong)count) >> _keyBits);
        int first = FirstFrom(page, count, guess, 31, rest << _valueBits);
        bool isAbsent = first == count || Packed(page, first) >> _valueBits != rest;
        return (first, isAbsent ? 0 : FirstFrom(page, count, first + 1, 1, (rest + 1) << _valueBits) - first);
    }

    /// <summary>The same run in a page of its own, which only <see cref="At"/> can read.</summary>
    public PostingRun CopyOut(PostingRun run)
    {
        // Every eighth posting starts on a byte.
        int skipped = run.First / 8 * 8;
        int length = (((run.First + run.Count - skipped) * _width) + 7) / 8;
        byte[] copy = new byte[CountBytes + length + sizeof(ulong)];
        run.Page.AsSpan(CountBytes + (skipped / 8 * _width), length).CopyTo(copy.AsSpan(CountBytes));
        return new PostingRun(copy, run.First - skipped, run.Count);
    }

    /// <summary>Reads a few bytes around the place where <see cref="Find"/> starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Touch(byte[] page, int key)
    {
        const int CacheLine = 64;
        int at = (int)(((key & ((1L << _keyBits) - 1)) * page.Length) >> _keyBits), last = page.Length - 1;
        int near = page[Math.Max(at - CacheLine, 0)] + page[Math.Min(at + CacheLine, last)];
        int far = page[Math.Max(at - (2 * CacheLine), 0)] + page[Math.Min(at + (2 * CacheLine), last)];
        return page[at] + near + far;
    }

    /// <summary>A posting without its key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Posting At(byte[] page, int index) => new(Packed(page, index) & ((1UL << _valueBits) - 1));

    /// <summary>A posting's key, without the bits that chose the page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int KeyWithinPage(byte[] page, int index) => (int)(Packed(page, index) >> _valueBits);

    private static int BitsFor(long count) => count <= 1 ? 0 : BitOperations.Log2((ulong)(count - 1)) + 1;

    // Widens a range around a guess, then bisection: the first posting that is not less than the bound.
    private int FirstFrom(byte[] page, int count, int guess, int reach, ulong bound)
    {
        int low = Math.Max(0, guess - reach), high = Math.Min(count, guess + reach);
        for (; low > 0 && Packed(page, low - 1) >= bound; reach *= 2)
        {
            (high, low) = (low - 1, Math.Max(0, low - (2 * reach)));
        }

        for (; high < count && Packed(page, high) < bound; reach *= 2)
        {
            (low, high) = (high + 1, Math.Min(count, high + (2 * reach)));
        }

        // Without a branch, since each comparison is a coin toss.
        for (int size = high - low; size > 0; size /= 2)
        {
            low += (size - (size / 2)) & (int)((long)(Packed(page, low + (size / 2)) - bound) >> 63);
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Packed(byte[] page, int index)
    {
        long bit = (long)index * _width;
        return (BinaryPrimitives.ReadUInt64LittleEndian(page.AsSpan(CountBytes + (int)(bit >> 3))) >> (int)(bit & 7)) & ((1UL << _width) - 1);
    }
}
