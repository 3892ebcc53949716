namespace Afp.Fingerprint.Sweeping;

/// <summary>The track's column at which a query starts, and how far its sum there stands above chance.</summary>
internal readonly record struct SweepHit(int Column, float Height)
{
    /// <summary>The middle of the column, since a peak lies anywhere in its own.</summary>
    public int Frame => (Column * SweepPeaks.ColumnFrames) + (SweepPeaks.ColumnFrames / 2);
}

/// <summary>Scores a query at every offset of a track. It needs none of the query's peaks to have survived.</summary>
internal static class SweepScanner
{
    // As if every place had this many more peaks, so that a few at a track's edge cannot stand high.
    private const float PriorPeaks = 16;

    // Music that repeats its notes sums high at many offsets. Chance is taken partly from the block's own spread, and
    // partly from the number of peaks, since a true match adds to that spread too.
    private const float OwnSpreadShare = 0.5f;

    private const int BlockColumns = 128;
    private const int BlocksPerHit = 8;

    /// <summary>The best offset in each minute or so of the track. The query may run over either end.</summary>
    public static List<SweepHit> Scan(SweepTable table, SweepPeaks track)
    {
        int leadColumns = (table.Columns + SweepPeaks.GroupColumns - 1) / SweepPeaks.GroupColumns * SweepPeaks.GroupColumns;
        int offsets = leadColumns + (track.Groups * SweepPeaks.GroupColumns);
        using var sums = new Pooled<short>(offsets + Math.Max(BlockColumns, table.Stride));
        sums.Span.Clear();
        for (int group = 0; group < track.Groups; group++)
        {
            SweepKernel.Add(table, track.Of(group), sums.Span[(leadColumns + (group * SweepPeaks.GroupColumns) - table.Columns + 1)..]);
        }

        var hits = new List<SweepHit>();
        for (int block = 0; block * BlockColumns < offsets; block++)
        {
            SweepHit hit = BestOf(sums.Span.Slice(block * BlockColumns, BlockColumns), (block * BlockColumns) - leadColumns, table, track);
            if (block % BlocksPerHit == 0)
            {
                hits.Add(hit);
            }
            else if (hit.Height > hits[^1].Height)
            {
                hits[^1] = hit;
            }
        }

        return hits;
    }

    private static SweepHit BestOf(ReadOnlySpan<short> sums, int firstColumn, SweepTable table, SweepPeaks track)
    {
        (short highest, int energy) = Summarise(sums);
        int column = firstColumn + sums.IndexOf(highest);
        float peaks = track.BeforeColumn(column + table.Columns) - track.BeforeColumn(column) + PriorPeaks;
        float evenVariance = peaks * SweepTable.StepsPerDeviation * SweepTable.StepsPerDeviation;
        float variance = ((1 - OwnSpreadShare) * evenVariance) + (OwnSpreadShare * energy / BlockColumns);
        return new SweepHit(column, highest / MathF.Sqrt(variance));
    }

    // In whole numbers, so that the order of adding changes nothing.
    private static (short Highest, int Energy) Summarise(ReadOnlySpan<short> sums)
    {
        const short LargestSquared = 4000;
        var highest = new Vector<short>(short.MinValue);
        Vector<int> energy = default;
        foreach (Vector<short> values in MemoryMarshal.Cast<short, Vector<short>>(sums))
        {
            highest = Vector.Max(highest, values);
            Vector.Widen(Vector.Min(Vector.Abs(values), new Vector<short>(LargestSquared)), out Vector<int> low, out Vector<int> high);
            energy += (low * low) + (high * high);
        }

        return (Lanes.Highest(highest), Vector.Sum(energy));
    }
}
