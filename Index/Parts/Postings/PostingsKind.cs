using System.Numerics;

namespace Afp.Storage.Parts.Postings;

/// <summary>The inverted index of quads: postings, sorted by key and cut into pages by the key's top bits.</summary>
internal sealed class PostingsKind : IStoredPartKind
{
    // About how many postings a merge holds at a time.
    private const int PostingsPerRange = 1 << 19;

    public static PostingsKind Instance { get; } = new();

    public string Name => "postings";

    public IEnumerable<ReadOnlyMemory<byte>> Make(TrackTable table, IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings)
    {
        var postings = new List<Posting>(table.Positions);
        for (int i = 0; i < tracks.Count; i++)
        {
            foreach (Quad quad in Landmarks.Quads(CollectionsMarshal.AsSpan(tracks[i].Peaks()), settings.QuadsPerSecond))
            {
                quad.AddPostings(table.Start(i), postings);
            }
        }

        SortByKey(CollectionsMarshal.AsSpan(postings));
        int pageBits = PageLayout.ChoosePageBits(postings.Count, table.Positions);
        return Pages(new PageLayout(pageBits, table.Positions), postings, firstPage: 0, count: 1 << pageBits);
    }

    /// <summary>Each batch is one range of keys.</summary>
    public async IAsyncEnumerable<List<ReadOnlyMemory<byte>>> MergeAsync(
        CatalogReader catalog, TrackTable table, IReadOnlyList<SegmentView> inputs, [EnumeratorCancellation] CancellationToken cancellation)
    {
        long inputPositions = inputs.Sum(input => (long)input.Info.Positions);
        long expectedPostings = inputs.Sum(input => input.Info.Postings * table.Positions / inputPositions);
        int pageBits = PageLayout.ChoosePageBits(expectedPostings, table.Positions);
        uint leastRanges = (uint)(inputs.Sum(input => input.Info.Postings) / PostingsPerRange) + 1;
        int ranges = (int)Math.Min(1 << pageBits, BitOperations.RoundUpToPowerOf2(leastRanges));
        int keysPerRange = (1 << QuadKey.Bits) / ranges;
        int pagesPerRange = (1 << pageBits) / ranges;

        int?[][] moves = MovesOnto(table, inputs);
        var merged = new List<Posting>();
        var incoming = new List<Posting>();
        for (int range = 0; range < ranges; range++)
        {
            merged.Clear();

            // Inputs come largest first, so going backwards moves the fewest postings twice.
            for (int i = inputs.Count - 1; i >= 0; i--)
            {
                incoming.Clear();
                await inputs[i].Segment.Postings.ReadRangeAsync(range * keysPerRange, (range + 1) * keysPerRange, incoming, cancellation).ConfigureAwait(false);
                Move(incoming, inputs[i], moves[i]);
                MergeInto(merged, CollectionsMarshal.AsSpan(incoming));
            }

            yield return Pages(new PageLayout(pageBits, table.Positions), merged, range * pagesPerRange, pagesPerRange);
        }
    }

    private static List<ReadOnlyMemory<byte>> Pages(PageLayout layout, List<Posting> postings, int firstPage, int count)
    {
        ReadOnlySpan<Posting> rest = CollectionsMarshal.AsSpan(postings);
        var pages = new List<ReadOnlyMemory<byte>>(count);
        for (int page = firstPage; page < firstPage + count; page++)
        {
            int length = 0;
            while (length < rest.Length && layout.PageOf(rest[length].Key) == page)
            {
                length++;
            }

            pages.Add(layout.Encode(rest[..length]).AsMemory(..^Sealed.ChecksumBytes));
            rest = rest[length..];
        }

        return pages;
    }

    // Two passes of a stable radix sort; postings arrive in order of position already.
    private static void SortByKey(Span<Posting> postings)
    {
        const int DigitBits = (QuadKey.Bits + 1) / 2;
        using var scratch = new Dsp.Pooled<Posting>(postings.Length);
        Distribute(postings, scratch.Span, 0);
        Distribute(scratch.Span, postings, DigitBits);

        static void Distribute(ReadOnlySpan<Posting> from, Span<Posting> to, int shift)
        {
            Span<int> next = stackalloc int[(1 << DigitBits) + 1];
            foreach (Posting posting in from)
            {
                next[((posting.Key >> shift) & ((1 << DigitBits) - 1)) + 1]++;
            }

            for (int digit = 1; digit < next.Length; digit++)
            {
                next[digit] += next[digit - 1];
            }

            foreach (Posting posting in from)
            {
                to[next[(posting.Key >> shift) & ((1 << DigitBits) - 1)]++] = posting;
            }
        }
    }

    /// <summary>For each track of each input, how far it moves along the time line; null if it was removed.</summary>
    private static int?[][] MovesOnto(TrackTable table, IReadOnlyList<SegmentView> inputs)
    {
        int placed = 0;
        int? MoveOf(SegmentView input, TrackRef track, int index) => input.IsLive(track) ? table.Start(placed++) - input.Segment.Table.Start(index) : null;

        return [.. inputs.Select(input => input.Segment.Table.Tracks.Select((track, index) => MoveOf(input, track, index)).ToArray())];
    }

    private static void Move(List<Posting> postings, SegmentView input, int?[] moves)
    {
        Span<Posting> values = CollectionsMarshal.AsSpan(postings);
        bool allTogether = input.Info.Removed.Count == 0;
        int kept = 0;
        foreach (Posting posting in values)
        {
            if (moves[allTogether ? 0 : input.Segment.Table.IndexAt(posting.Position)] is { } move)
            {
                values[kept++] = new Posting(posting.Bits + (ulong)((long)move << FourthPeak.Bits));
            }
        }

        CollectionsMarshal.SetCount(postings, kept);
    }

    private static void MergeInto(List<Posting> sorted, ReadOnlySpan<Posting> more)
    {
        int own = sorted.Count - 1;
        CollectionsMarshal.SetCount(sorted, sorted.Count + more.Length);
        Span<Posting> all = CollectionsMarshal.AsSpan(sorted);
        for (int other = more.Length - 1; other >= 0; other--)
        {
            for (; own >= 0 && all[own].Bits > more[other].Bits; own--)
            {
                all[own + other + 1] = all[own];
            }

            all[own + other + 1] = more[other];
        }
    }
}
