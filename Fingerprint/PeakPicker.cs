namespace Afp.Fingerprint;

/// <summary>Finds the maxima of a map, and thins them to an even density.</summary>
internal static class PeakPicker
{
    /// <summary>Peaks compete with those this many frames either side: about one second in all.</summary>
    public const int RivalFrames = 31;

    /// <summary>The cells above <paramref name="floor"/> that no cell nearby exceeds. Of equal cells, the earliest counts.</summary>
    public static List<Maximum> Maxima(Spectrogram map, int radiusFrames, int radiusBins, float floor)
    {
        // Unaligned loads stall on stores that are still in flight, so rows are made a batch ahead of their use.
        const int BatchFrames = 16;
        int gap = Lanes.RoundUp(radiusBins);
        int stride = gap + map.Bins;
        using var highest = new Pooled<float>((BatchFrames * stride) + gap);
        highest.Span.Fill(float.NegativeInfinity);
        var maxima = new List<Maximum>(4 * map.Frames);
        for (int first = 0; first < map.Frames; first += BatchFrames)
        {
            int count = Math.Min(BatchFrames, map.Frames - first);
            for (int i = 0; i < count; i++)
            {
                WriteHighestOverFrames(map, first + i, radiusFrames, highest.Span.Slice((i * stride) + gap, map.Bins));
            }

            for (int i = 0; i < count; i++)
            {
                AddMaxima(map, first + i, highest.Span.Slice((i * stride) + gap - radiusBins, map.Bins + (2 * radiusBins)), floor, maxima);
            }
        }

        return maxima;
    }

    /// <summary>The peaks that fewer than <paramref name="perSecond"/> of their rivals exceed. Where a recording is cut does not change them.</summary>
    public static List<T> Strongest<T>(List<T> peaks, int perSecond)
        where T : struct, IRankedPoint
    {
        using var ranks = new Pooled<int>(peaks.Count);
        Rank<T>(CollectionsMarshal.AsSpan(peaks), ranks.Span);
        var kept = new List<T>(peaks.Count / 2);
        for (int i = 0; i < peaks.Count; i++)
        {
            if (ranks.Span[i] < perSecond)
            {
                kept.Add(peaks[i]);
            }
        }

        return kept;
    }

    /// <summary>Counts, for each peak, the rivals that are stronger.</summary>
    public static void Rank<T>(ReadOnlySpan<T> peaks, Span<int> ranks)
        where T : struct, IRankedPoint
    {
        int lanes = Vector<float>.Count;
        using var buffer = new Pooled<float>(peaks.Length + lanes);
        Span<float> merits = buffer.Span;
        for (int i = 0; i < peaks.Length; i++)
        {
            merits[i] = peaks[i].Merit;
        }

        for (int i = 0, from = 0, to = 0; i < peaks.Length; i++)
        {
            while (peaks[from].Frame < peaks[i].Frame - RivalFrames)
            {
                from++;
            }

            while (to < peaks.Length && peaks[to].Frame <= peaks[i].Frame + RivalFrames)
            {
                to++;
            }

            Vector<float> own = new(merits[i]);
            Vector<int> stronger = default;
            int at = from;
            for (; at + lanes < to; at += lanes)
            {
                stronger -= Vector.GreaterThan(Vector.LoadUnsafe(in merits[at]), own);
            }

            stronger -= Vector.GreaterThan(Vector.LoadUnsafe(in merits[at]), own) & Vector.LessThan(Vector<int>.Indices, new Vector<int>(to - at));
            ranks[i] = Vector.Sum(stronger);
        }
    }

    private static void WriteHighestOverFrames(Spectrogram map, int frame, int radius, Span<float> highest)
    {
        int from = Math.Max(0, frame - radius);
        int to = Math.Min(map.Frames, frame + radius + 1);
        ReadOnlySpan<Vector<float>> rows = map.Values[(from * map.Bins)..(to * map.Bins)].AsVectors();
        Span<Vector<float>> result = highest.AsVectors();
        for (int group = 0; group < result.Length; group++)
        {
            Vector<float> best = rows[group];
            for (int at = group + result.Length; (uint)at < (uint)rows.Length; at += result.Length)
            {
                best = Vector.MaxNative(best, rows[at]);
            }

            result[group] = best;
        }
    }

    /// <summary><paramref name="highest"/> has each bin's highest value over the frames nearby, and the radius in bins more on either side.</summary>
    private static void AddMaxima(Spectrogram map, int frame, ReadOnlySpan<float> highest, float floor, List<Maximum> maxima)
    {
        // One word of hits serves several vectors, since each loop over its bits ends in a mispredicted branch.
        const int WordBins = 64;
        ReadOnlySpan<float> row = map.Row(frame);
        ReadOnlySpan<float> before = map.Row(Math.Max(frame - 1, 0));
        int widthBins = highest.Length - row.Length;
        for (int word = 0; word < row.Length; word += WordBins)
        {
            ulong hits = 0;
            for (int first = word; first < Math.Min(row.Length, word + WordBins); first += Vector<float>.Count)
            {
                Vector<float> rivals = Vector.LoadUnsafe(in highest[first]);
                for (int shift = 1; shift <= widthBins; shift++)
                {
                    rivals = Vector.MaxNative(rivals, Vector.LoadUnsafe(in highest[first], (nuint)shift));
                }

                Vector<float> values = Vector.LoadUnsafe(in row[first]);
                Vector<float> bar = frame == 0 ? new Vector<float>(floor) : Vector.MaxNative(new Vector<float>(floor), Vector.LoadUnsafe(in before[first]));
                hits |= (ulong)Lanes.Mask(Vector.GreaterThanOrEqual(values, rivals) & Vector.GreaterThan(values, bar)) << (first - word);
            }

            for (; hits != 0; hits &= hits - 1)
            {
                int bin = word + BitOperations.TrailingZeroCount(hits);
                maxima.Add(new Maximum(frame, bin, row[bin]));
            }
        }
    }
}
