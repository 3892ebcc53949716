using System.Numerics;
using System.Runtime.InteropServices;
using Afp.Fingerprint;
using Afp.Storage.Stores;

namespace Afp.Storage.Segments;

/// <summary>Makes segments: from tracks' peaks, or by merging others.</summary>
internal static class SegmentWriter
{
    /// <summary>About how many postings a merge holds at a time.</summary>
    private const int PostingsPerRange = 1 << 19;

    /// <summary>The tracks' records must already name their peak groups.</summary>
    public static (SegmentInfo Info, List<Blob> Blobs) Build(long group, IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings)
    {
        var table = new TrackTable([.. tracks.Select(track => track.Record.Ref)]);
        var postings = new List<Posting>(table.Positions);
        for (int i = 0; i < tracks.Count; i++)
        {
            foreach (Quad quad in Landmarks.Quads(CollectionsMarshal.AsSpan(tracks[i].Peaks()), settings.QuadsPerSecond))
            {
                quad.AddPostings(table.Start(i), postings);
            }
        }

        SortByKey(CollectionsMarshal.AsSpan(postings));
        SegmentInfo info = Describe(group, table, postings.Count);
        List<Blob> blobs = Pages(info, CollectionsMarshal.AsSpan(postings), 0, info.PageCount);
        blobs.Add(new Blob(info.TableKey, table.ToBytes(info.Salt)));
        return (info, blobs);
    }

    /// <summary>Describes the segment that would hold the tracks that remain in the inputs.</summary>
    public static (SegmentInfo Info, TrackTable Table) PlanMerge(long group, IReadOnlyList<SegmentView> inputs)
    {
        var table = new TrackTable([.. inputs.SelectMany(input => input.LiveTracks)]);
        return (Describe(group, table, inputs.Sum(input => input.Info.Postings * table.Positions / inputs.Sum(other => (long)other.Info.Positions))), table);
    }

    /// <summary>Writes a planned merge, one range of keys at a time, and returns it with its count of postings.</summary>
    public static async Task<SegmentInfo> MergeAsync(ICatalogStore store, SegmentInfo info, TrackTable table, IReadOnlyList<SegmentView> inputs, CancellationToken cancellation)
    {
        int ranges = (int)Math.Min(info.PageCount, BitOperations.RoundUpToPowerOf2((uint)(inputs.Sum(input => input.Info.Postings) / PostingsPerRange) + 1));
        int keysPerRange = (1 << QuadKey.Bits) / ranges, pagesPerRange = info.PageCount / ranges, placed = 0;
        int?[][] moves = [.. inputs.Select(input => input.Segment.Table.Tracks
            .Select((track, index) => input.IsLive(track) ? table.Start(placed++) - input.Segment.Table.Start(index) : (int?)null).ToArray())];
        List<Posting> merged = [], incoming = [];
        long total = 0;
        for (int range = 0; range < ranges; range++)
        {
            cancellation.ThrowIfCancellationRequested();
            merged.Clear();

            // Inputs come largest first, so going backwards moves the fewest postings twice.
            for (int i = inputs.Count - 1; i >= 0; i--)
            {
                incoming.Clear();
                await inputs[i].Segment.ReadRangeAsync(range * keysPerRange, (range + 1) * keysPerRange, incoming).ConfigureAwait(false);
                Move(incoming, inputs[i], moves[i]);
                MergeInto(merged, CollectionsMarshal.AsSpan(incoming));
            }

            total += merged.Count;
            List<Blob> blobs = Pages(info, CollectionsMarshal.AsSpan(merged), range * pagesPerRange, pagesPerRange);
            await store.WriteBlobsAsync(range == ranges - 1 ? [.. blobs, new Blob(info.TableKey, table.ToBytes(info.Salt))] : blobs).ConfigureAwait(false);
        }

        return info with { Postings = total };
    }

    private static SegmentInfo Describe(long group, TrackTable table, long postings) => new(
        group, Random.Shared.NextInt64(long.MaxValue / 2), PageLayout.ChoosePageBits(postings, table.Positions), table.Positions, postings,
        table.Tracks.Count, table.Tracks.Sum(track => (long)track.Frames));

    private static List<Blob> Pages(SegmentInfo info, ReadOnlySpan<Posting> sorted, int firstPage, int count)
    {
        PageLayout layout = info.Layout;
        var blobs = new List<Blob>(count + 1);
        for (int page = firstPage, from = 0, to = 0; page < firstPage + count; page++, from = to)
        {
            while (to < sorted.Length && layout.PageOf(sorted[to].Key) == page)
            {
                to++;
            }

            blobs.Add(new Blob(new BlobKey(info.Group, page), Sealed.Seal(layout.Encode(sorted[from..to]), info.Salt + page)));
        }

        return blobs;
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

    private static void Move(List<Posting> postings, SegmentView input, int?[] moves)
    {
        Span<Posting> values = CollectionsMarshal.AsSpan(postings);
        bool allTogether = input.Info.Removed.Count == 0;
        int kept = 0;
        foreach (Posting posting in values)
        {
            if (moves[allTogether ? 0 : input.Segment.Table.IndexAt(posting.Position)] is { } move)
            {
                values[kept++] = new Posting(posting.Bits + (ulong)((long)move << Witness.Bits));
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
