using Afp.Dsp;

namespace Afp.Storage.Parts.Postings;

/// <summary>The postings of one key in one segment.</summary>
internal readonly record struct PostingRun(byte[]? Page, int First, int Count);

/// <summary>
/// Looks up keys in one segment's postings. Their pages never change, so those that fit the budget are kept; the popular
/// ones come first, and a catalogue of some hundred hours is soon held whole.
/// </summary>
internal sealed class PostingPages(Segment segment, SegmentInfo info, CacheBudget budget)
{
    private const int KeysPerWarmUp = 64;

    private readonly byte[]?[] _pages = new byte[info.PageCount][];
    private readonly KeyFilter? _filter = KeyFilter.For(info);
    private long _cachedBytes;
    private volatile bool _retired;

    public PageLayout Layout { get; } = info.Layout;

    /// <summary>Fills in the run of each key.</summary>
    public async Task FindAsync(ReadOnlyMemory<int> keys, Memory<PostingRun> runs, CancellationToken cancellation)
    {
        if (FindCached(keys.Span, runs.Span) is not { } missing)
        {
            return;
        }

        missing.Sort();
        for (int done = 0; done < missing.Count;)
        {
            var wanted = new List<int>();
            for (int i = done; i < missing.Count && wanted.Count < Segment.BlobsPerRead; i++)
            {
                if (wanted.Count == 0 || wanted[^1] != missing[i] >> 32)
                {
                    wanted.Add((int)(missing[i] >> 32));
                }
            }

            byte[][] pages = await segment.ReadAsync(PostingsKind.Instance, wanted, cancellation).ConfigureAwait(false);
            foreach ((int index, byte[] page) in wanted.Zip(pages))
            {
                Keep(index, page);
                for (; done < missing.Count && missing[done] >> 32 == index; done++)
                {
                    // A stage holds all its runs at once. Were each to hold a whole page, that would be hundreds of megabytes.
                    int place = (int)missing[done];
                    PostingRun run = Run(page, keys.Span[place]);
                    runs.Span[place] = run.Count == 0 || _pages[index] == page ? run : Layout.CopyOut(run);
                }
            }
        }
    }

    /// <summary>Reads from the store, past the cache, all postings whose keys lie from <paramref name="fromKey"/> up to <paramref name="toKey"/>.</summary>
    public async Task ReadRangeAsync(int fromKey, int toKey, List<Posting> postings, CancellationToken cancellation)
    {
        int firstPage = Layout.PageOf(fromKey);
        int count = Layout.PageOf(toKey - 1) - firstPage + 1;
        byte[][] pages = await segment.ReadAsync(PostingsKind.Instance, Enumerable.Range(firstPage, count), cancellation).ConfigureAwait(false);
        for (int i = 0; i < count; i++)
        {
            Layout.Decode(pages[i], firstPage + i, postings);
        }

        if (count == 1)
        {
            postings.RemoveAll(posting => posting.Key < fromKey || posting.Key >= toKey);
        }
    }

    /// <summary>Gives its share of the cache back once it has been merged away.</summary>
    public void Retire()
    {
        _retired = true;
        budget.Return(Interlocked.Exchange(ref _cachedBytes, 0));
    }

    // Each entry of the result is a page number above the index of a key that needs it.
    private List<long>? FindCached(ReadOnlySpan<int> keys, Span<PostingRun> runs)
    {
        runs.Clear();
        using var buffer = new Pooled<int>(keys.Length);
        ReadOnlySpan<int> places = PlacesOfPossibleKeys(keys, buffer.Span);
        List<long>? missing = null;
        for (int i = 0; i < places.Length; i++)
        {
            if (i % KeysPerWarmUp == 0)
            {
                WarmUp(keys, places.Slice(i, Math.Min(KeysPerWarmUp, places.Length - i)));
            }

            int place = places[i];
            int index = Layout.PageOf(keys[place]);
            if (_pages[index] is { } page)
            {
                runs[place] = Run(page, keys[place]);
            }
            else
            {
                (missing ??= []).Add(((long)index << 32) | (uint)place);
            }
        }

        return missing;
    }

    // Without a branch, since each answer is a coin toss.
    private Span<int> PlacesOfPossibleKeys(ReadOnlySpan<int> keys, Span<int> places)
    {
        int count = 0;
        for (int place = 0; place < keys.Length; place++)
        {
            places[count] = place;
            count += _filter is not null && _filter.IsAbsent(keys[place]) ? 0 : 1;
        }

        return places[..count];
    }

    // A search waits for memory at every step. Loads that do not depend on each other wait together, so the places
    // where the next searches will start are read first.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int WarmUp(ReadOnlySpan<int> keys, ReadOnlySpan<int> places)
    {
        (PageLayout layout, int sum) = (Layout, 0);
        foreach (int place in places)
        {
            sum += _pages[layout.PageOf(keys[place])]?.Length ?? 0;
        }

        foreach (int place in places)
        {
            sum += _pages[layout.PageOf(keys[place])] is { } page ? layout.Touch(page, keys[place]) : 0;
        }

        return sum;
    }

    private PostingRun Run(byte[] page, int key) => Layout.Find(page, key) is (var first, > 0 and var count) ? new(page, first, count) : default;

    private void Keep(int index, byte[] page)
    {
        if (_retired || !budget.TryTake(page.Length))
        {
            return;
        }

        // Another thread may have read the same page meanwhile.
        if (Interlocked.CompareExchange(ref _pages[index], page, null) is not null)
        {
            budget.Return(page.Length);
            return;
        }

        Interlocked.Add(ref _cachedBytes, page.Length);
        _filter?.Learn(index, page);
    }
}
