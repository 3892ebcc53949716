using System.Numerics;

namespace Afp.Storage.Parts.Postings;

/// <summary>
/// Knows most of the keys that a segment lacks, from the pages that have been read. Under some hundred hours most keys of
/// a query are in no track, and one bit tells that sooner than a search of their page.
/// </summary>
internal sealed class KeyFilter
{
    private const int BitsPerPosting = 8;
    private const int WordShift = 6;

    // With more postings than this, few keys are absent.
    private const long MostPostings = 1L << QuadKey.Bits;

    private readonly PageLayout _layout;
    private readonly int _wordsPerPage;

    // Keys that differ only in so many of their last bits share a bit of the filter.
    private readonly int _sharedBits;

    // A bit is set if none of its keys has a posting, so nothing is claimed of a page that has not been read.
    private readonly ulong[] _absent;

    private KeyFilter(SegmentInfo info, int filterBits)
    {
        _layout = info.Layout;
        _sharedBits = QuadKey.Bits - filterBits;
        _absent = new ulong[1 << (filterBits - WordShift)];
        _wordsPerPage = _absent.Length / info.PageCount;
    }

    /// <summary>Null where it would not pay.</summary>
    public static KeyFilter? For(SegmentInfo info)
    {
        int filterBits = Math.Min(QuadKey.Bits, BitOperations.Log2((ulong)info.Postings * BitsPerPosting) + 1);
        bool pagesHaveOwnWords = filterBits >= info.PageBits + WordShift;
        return pagesHaveOwnWords && info.Postings <= MostPostings ? new KeyFilter(info, filterBits) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAbsent(int key)
    {
        int bit = key >> _sharedBits;
        return ((_absent[bit >> WordShift] >> bit) & 1) != 0;
    }

    /// <summary>Other threads may ask meanwhile, so a word is written only when it is whole.</summary>
    public void Learn(int pageIndex, byte[] page)
    {
        using var buffer = new Dsp.Pooled<ulong>(_wordsPerPage);
        Span<ulong> words = buffer.Span;
        words.Fill(ulong.MaxValue);
        int count = PageLayout.Count(page);
        for (int i = 0; i < count; i++)
        {
            int bit = _layout.KeyWithinPage(page, i) >> _sharedBits;
            words[bit >> WordShift] &= ~(1UL << bit);
        }

        words.CopyTo(_absent.AsSpan(pageIndex * _wordsPerPage));
    }
}
