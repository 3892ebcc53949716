using System.Numerics;
using System.Runtime.Intrinsics;

namespace Afp.Fingerprint.Sketching;

/// <summary>
/// A query under up to 32 warps, which lie side by side, so that one vector load tries them all. A track passes over it a panel of
/// eight columns at a time. A panel is 36 KB, and stays in the processor's first cache.
/// </summary>
internal sealed class WarpTable : SweepTable
{
    public const int Warps = 32;
    public const int PanelColumns = 8;

    private const int RowCells = PanelColumns * Warps;
    private const int PanelCells = Sketch.Rows * RowCells;
    private const int OffsetsPerHit = 8;

    // Held notes fit any tempo at their pitch, so a change of speed may hide the true change of key, or the other way round.
    private const int WarpsPerHit = 2;

    /// <summary>
    /// It takes so many panels around the middle of the query. The steps are so small that a chance sum over six fits a byte.
    /// </summary>
    public WarpTable(BlurredMap map, Sketch sketch, int panels, IReadOnlyList<Warp> warps)
        : base(sketch, panels * PanelColumns, new Steps(PerDeviation: 1.75f), cellCount: panels * PanelCells)
    {
        foreach ((int lane, Warp warp) in warps.Index())
        {
            using Spectrogram sampled = Sample(map, map.Frames / 2, warp.Tempo);
            for (int column = 0; column < Columns; column++)
            {
                (int panel, int place) = Math.DivRem(column, PanelColumns);
                Steps.Write(sampled.Row(column), warp.BinShift, Cells[((panel * PanelCells) + (place * Warps) + lane)..], RowCells);
            }
        }
    }

    public override void Scan(ReadOnlySpan<byte> notes, int trackFrames, float leastHeight, List<SweepHit> hits)
    {
        using var buffer = new Pooled<Vector256<sbyte>>((notes.Length / Sketch.NotesPerColumn) + Columns + OffsetsPerHit);
        Span<Vector256<sbyte>> sums = buffer.Span;
        sums.Clear();
        for (int first = 0; first < Columns; first += PanelColumns)
        {
            Add(notes, Cells.Slice(first / PanelColumns * PanelCells, PanelCells), sums[first..]);
        }

        hits.Clear();
        int trackColumns = Sketch.Columns(trackFrames);
        Vector256<sbyte> leastSum = Vector256.Create(sbyte.CreateSaturating(LeastWholeSum(leastHeight)));
        for (int first = 0; first < trackColumns + Columns - 1; first += OffsetsPerHit)
        {
            ReadOnlySpan<Vector256<sbyte>> block = sums.Slice(first, OffsetsPerHit);
            Vector256<sbyte> byWarp = HighestByWarp(block);
            if (Vector256.GreaterThanOrEqualAny(byWarp, leastSum) || !LiesWhollyOnTrack(first, OffsetsPerHit, trackColumns))
            {
                AddHits(block, byWarp, first, trackColumns, leastHeight, hits);
            }
        }
    }

    private void AddHits(
        ReadOnlySpan<Vector256<sbyte>> block, Vector256<sbyte> byWarp, int firstOffset, int trackColumns, float leastHeight, List<SweepHit> hits)
    {
        for (int taken = 0; taken < WarpsPerHit; taken++)
        {
            sbyte highest = Lanes.Highest(byWarp);
            if (!MayReach(highest, leastHeight, firstOffset, firstOffset + OffsetsPerHit - 1, trackColumns))
            {
                return;
            }

            int warp = BitOperations.TrailingZeroCount(Vector256.Equals(byWarp, Vector256.Create(highest)).ExtractMostSignificantBits());
            AddHit(highest, firstOffset + OffsetOf(highest, warp, block), warp, trackColumns, leastHeight, hits);
            byWarp = byWarp.WithElement(warp, (sbyte)0);
        }
    }

    // An offset meets the panel's columns one note column after another, so its sum waits in a register until it has met all eight.
    private static void Add(ReadOnlySpan<byte> notes, ReadOnlySpan<sbyte> panel, Span<Vector256<sbyte>> sums)
    {
        int columns = notes.Length / Sketch.NotesPerColumn;
        ref sbyte cells = ref MemoryMarshal.GetReference(panel);
        ref byte note = ref MemoryMarshal.GetReference(notes);
        Vector256<sbyte> ofOne = default, ofTwo = default, ofThree = default, ofFour = default, ofFive = default, ofSix = default, ofSeven = default;
        foreach (ref Vector256<sbyte> sum in sums[..columns])
        {
            var rows = new NoteRows(ref cells, RowCells, ref note);
            sum = Vector256.AddSaturate(sum, Vector256.AddSaturate(ofSeven, rows.SumOf32(0)));
            ofSeven = Vector256.AddSaturate(ofSix, rows.SumOf32(1));
            ofSix = Vector256.AddSaturate(ofFive, rows.SumOf32(2));
            ofFive = Vector256.AddSaturate(ofFour, rows.SumOf32(3));
            ofFour = Vector256.AddSaturate(ofThree, rows.SumOf32(4));
            ofThree = Vector256.AddSaturate(ofTwo, rows.SumOf32(5));
            ofTwo = Vector256.AddSaturate(ofOne, rows.SumOf32(6));
            ofOne = rows.SumOf32(7);
            note = ref Unsafe.Add(ref note, Sketch.NotesPerColumn);
        }

        // These run over the track's end.
        ReadOnlySpan<Vector256<sbyte>> unfinished = [ofSeven, ofSix, ofFive, ofFour, ofThree, ofTwo, ofOne];
        for (int late = 0; late < unfinished.Length; late++)
        {
            sums[columns + late] = Vector256.AddSaturate(sums[columns + late], unfinished[late]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<sbyte> HighestByWarp(ReadOnlySpan<Vector256<sbyte>> eight)
    {
        Vector256<sbyte> late = Vector256.Max(Vector256.Max(eight[7], eight[6]), Vector256.Max(eight[5], eight[4]));
        Vector256<sbyte> early = Vector256.Max(Vector256.Max(eight[3], eight[2]), Vector256.Max(eight[1], eight[0]));
        return Vector256.Max(early, late);
    }

    private static int OffsetOf(sbyte sum, int warp, ReadOnlySpan<Vector256<sbyte>> sums)
    {
        int offset = 0;
        while (sums[offset][warp] != sum)
        {
            offset++;
        }

        return offset;
    }
}
