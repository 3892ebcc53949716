namespace Afp.Fingerprint.Sketching;

/// <summary>
/// A query under one warp. A row runs backwards in time, so one vector load gives what a note adds at as many neighbouring offsets.
/// </summary>
internal sealed class OffsetTable : SweepTable
{
    // Zeros before each row, for the offsets at which a later column of a run lies on the query and its first does not.
    private const int LeadCells = Sketch.RunColumns - 1;

    // A multiple of the widest vector of sums.
    private const int OffsetsPerHit = 32;

    private readonly int _lanes;
    private readonly int _stride;

    /// <summary>It takes so many of the sketch's columns, around one frame of the query.</summary>
    public OffsetTable(BlurredMap map, Sketch sketch, double centreFrame, int columns, Warp warp)
        : base(sketch, columns, new Steps(PerDeviation: 4), cellCount: Sketch.Rows * StrideFor(columns))
    {
        _lanes = LanesFor(columns);
        _stride = StrideFor(columns);
        using Spectrogram sampled = Sample(map, centreFrame, warp.Tempo);
        for (int column = 0; column < columns; column++)
        {
            Steps.Write(sampled.Row(column), warp.BinShift, Cells[(LeadCells + column)..], _stride);
        }
    }

    public override void Scan(ReadOnlySpan<byte> notes, int trackFrames, float leastHeight, List<SweepHit> hits)
    {
        using var buffer = new Pooled<short>((notes.Length / Sketch.NotesPerColumn) + _lanes + OffsetsPerHit);
        Span<short> sums = buffer.Span;
        sums.Clear();
        for (int lane = 0; lane < _lanes; lane += 2 * Vector<sbyte>.Count)
        {
            Add(notes, ref Cells[LeadCells + lane], (nuint)_stride, ref sums[lane]);
        }

        hits.Clear();
        int trackColumns = Sketch.Columns(trackFrames);
        int leastSum = LeastWholeSum(leastHeight);
        for (int first = 0; first < trackColumns + Columns - 1; first += OffsetsPerHit)
        {
            ReadOnlySpan<short> block = sums.Slice(first, OffsetsPerHit);
            short highest = Highest(block);
            if (highest < leastSum && LiesWhollyOnTrack(first, OffsetsPerHit, trackColumns))
            {
                continue;
            }

            if (MayReach(highest, leastHeight, first, first + OffsetsPerHit - 1, trackColumns))
            {
                AddHit(highest, first + block.IndexOf(highest), warp: 0, trackColumns, leastHeight, hits);
            }
        }
    }

    // How many offsets one run of columns adds to, in whole pairs of vectors.
    private static int LanesFor(int columns) => RoundUp(columns + LeadCells, 2 * Vector<sbyte>.Count);

    private static int StrideFor(int columns) => RoundUp(LeadCells + LanesFor(columns), CacheLine.Bytes / 2);

    private static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    // The sums of a run stay in registers, as bytes. By chance they fit; a true match may saturate, which is still the top.
    private static void Add(ReadOnlySpan<byte> notes, ref sbyte cells, nuint stride, ref short sums)
    {
        for (; notes.Length >= Sketch.RunBytes; notes = notes[Sketch.RunBytes..])
        {
            ref byte run = ref MemoryMarshal.GetReference(notes);
            Vector<sbyte> early = default, late = default;
            for (nuint column = 0; column < Sketch.RunColumns; column++)
            {
                var rows = new NoteRows(ref Unsafe.Subtract(ref cells, column), stride, ref Unsafe.Add(ref run, column * Sketch.NotesPerColumn));
                early = Vector.AddSaturate(early, rows.Sum(0));
                late = Vector.AddSaturate(late, rows.Sum(1));
            }

            Lanes.AddWidened(early, ref sums, 0);
            Lanes.AddWidened(late, ref sums, (nuint)Vector<sbyte>.Count);
            sums = ref Unsafe.Add(ref sums, Sketch.RunColumns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static short Highest(ReadOnlySpan<short> sums)
    {
        Vector<short> highest = default;
        foreach (Vector<short> values in MemoryMarshal.Cast<short, Vector<short>>(sums))
        {
            highest = Vector.Max(highest, values);
        }

        return Lanes.Highest(highest);
    }
}
