using System.Numerics;
using System.Runtime.InteropServices;
using Afp.Dsp;

namespace Afp.Fingerprint;

/// <summary>Finds the maxima of a map, and thins them to an even density.</summary>
internal static class PeakPicker
{
    /// <summary>Peaks compete with those this many frames either side: about one second in all.</summary>
    public const int RivalFrames = 31;

    /// <summary>The cells above <paramref name="floor"/> that no cell nearby exceeds. Of equal cells, the earliest counts.</summary>
    public static List<Maximum> Maxima(Spectrogram map, int radiusFrames, int radiusBins, float floor)
    {
        int bins = map.Bins, lanes = Vector<float>.Count;
        var peaks = new List<Maximum>(3 * map.Frames);
        using Spectrogram highest = MaxOverFrames(map, radiusFrames);
        Span<int> found = stackalloc int[bins + 1];
        for (int frame = 0; frame < map.Frames; frame++)
        {
            ReadOnlySpan<float> row = map.Row(frame), around = highest.Row(frame);
            int count = 0;
            for (int first = 0; first < bins; first += lanes)
            {
                Vector<float> values = Vector.LoadUnsafe(in row[first]), rivals = Vector.LoadUnsafe(in around[first]);
                if (first >= radiusBins && first + lanes + radiusBins <= bins)
                {
                    for (int shift = 1; shift <= radiusBins; shift++)
                    {
                        rivals = Vector.MaxNative(rivals, Vector.MaxNative(Vector.LoadUnsafe(in around[first - shift]), Vector.LoadUnsafe(in around[first + shift])));
                    }
                }

                uint hits = Lanes.Mask(Vector.GreaterThanOrEqual(values, rivals) & Vector.GreaterThan(values, new Vector<float>(floor)));
                for (; hits != 0; hits &= hits - 1)
                {
                    found[count++] = first + BitOperations.TrailingZeroCount(hits);
                }
            }

            foreach (int bin in found[..count])
            {
                if (IsHighest(row[bin], around[Math.Max(0, bin - radiusBins)..Math.Min(bins, bin + radiusBins + 1)]) && (frame == 0 || map[frame - 1, bin] < row[bin]))
                {
                    peaks.Add(new Maximum(frame, bin, row[bin]));
                }
            }
        }

        return peaks;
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

    private static bool IsHighest(float value, ReadOnlySpan<float> rivals)
    {
        bool highest = true;
        foreach (float rival in rivals)
        {
            highest &= value >= rival;
        }

        return highest;
    }

    // Van Herk's method: with the frames cut into runs of one window, any window is the end of a run and the start of the next.
    private static Spectrogram MaxOverFrames(Spectrogram map, int radius)
    {
        int window = (2 * radius) + 1, groups = map.Bins / Vector<float>.Count, last = map.Frames - 1;
        Spectrogram highest = map.Blank();
        ReadOnlySpan<Vector<float>> input = map.Values.AsVectors();
        Span<Vector<float>> output = highest.Values.AsVectors();
        for (int first = 0; first <= last; first += window)
        {
            int count = Math.Min(window, map.Frames - first);
            for (int group = 0; group < groups; group++)
            {
                Vector<float> running = new(float.NegativeInfinity);
                for (int i = window - 1; i >= 0; i--)
                {
                    running = Vector.MaxNative(running, input[(Math.Min(Math.Max(first + i - radius, 0), last) * groups) + group]);
                    if (i < count)
                    {
                        output[((first + i) * groups) + group] = running;
                    }
                }

                running = new(float.NegativeInfinity);
                for (int i = 1; i < count; i++)
                {
                    running = Vector.MaxNative(running, input[(Math.Min(first + i + radius, last) * groups) + group]);
                    ref Vector<float> result = ref output[((first + i) * groups) + group];
                    result = Vector.MaxNative(result, running);
                }
            }
        }

        return highest;
    }
}
