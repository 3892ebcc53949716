using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace Afp.Fingerprint.Sweeping;

/// <summary>One way in which a query may have been changed.</summary>
/// <param name="Map">The query.</param>
/// <param name="Tempo">Reference frames for each query frame; at least a half.</param>
/// <param name="BinShift">What to add to a reference's bin to get the map's.</param>
internal readonly record struct CoarseLane(BlurredMap Map, double Tempo, int BinShift);

/// <summary>The track's frame at the middle of the query, the lane that fits there, and its sum.</summary>
internal readonly record struct CoarseHit(int CentreFrame, int Lane, int Sum);

/// <summary>
/// A query under up to 32 changes at once, a byte a cell. A note's row holds what it adds at each offset, and for each
/// offset in each lane, so one vector load tries all the changes.
/// </summary>
internal sealed class CoarseTable : IDisposable
{
    public const int LaneCount = 32;

    // The notes of a column then sum to a byte.
    private const int HighestStep = sbyte.MaxValue / CoarsePeaks.NotesPerColumn;

    // The root of a lane's squared cells, for each bin. It makes sums compare across lanes, and puts the highest step near five deviations.
    private const float LaneNorm = 19;

    private const int ColumnsPerHit = 128;

    // A track passes over the table a panel of columns at a time. One panel is 18 KB, so it stays in the first cache.
    private const int PanelColumns = 4;
    private const int RowCells = PanelColumns * LaneCount;
    private const int PanelCells = (CoarsePeaks.Rest + 1) * RowCells;

    private readonly Pooled<sbyte> _cells;
    private readonly int _columns;
    private readonly int _panels;

    public CoarseTable(IReadOnlyList<CoarseLane> lanes)
    {
        // An even number, so that the query's middle lies between two columns.
        _columns = 2 * (int)Math.Ceiling(lanes.Max(lane => lane.Map.Frames * lane.Tempo) / (2 * CoarsePeaks.ColumnFrames));
        _panels = (_columns + PanelColumns - 1) / PanelColumns;
        _cells = new Pooled<sbyte>(_panels * PanelCells);
        _cells.Span.Clear();
        foreach ((int index, CoarseLane lane) in lanes.Index())
        {
            Fill(index, lane);
        }
    }

    /// <summary>The best offset and lane in each minute or so of the track, if its sum is above zero. The query may run over either end.</summary>
    public List<CoarseHit> Scan(CoarsePeaks track)
    {
        using var buffer = new Pooled<short>((track.Columns * LaneCount) + (_panels * RowCells));
        Span<short> sums = buffer.Span;
        sums.Clear();
        for (int panel = 0; panel < _panels; panel++)
        {
            Add(track, _cells.Span.Slice(panel * PanelCells, PanelCells), sums[(panel * RowCells)..]);
        }

        int offsets = track.Columns + _columns - 1;
        var hits = new List<CoarseHit>();
        for (int first = 0; first < offsets; first += ColumnsPerHit)
        {
            ReadOnlySpan<short> minute = sums.Slice(first * LaneCount, Math.Min(ColumnsPerHit, offsets - first) * LaneCount);
            short highest = TensorPrimitives.Max(minute);
            if (highest <= 0)
            {
                continue;
            }

            (int offset, int lane) = Math.DivRem(minute.IndexOf(highest), LaneCount);

            // At the first offset, the query's last column lies on the track's first.
            int centreColumn = first + offset + 1 - (_columns / 2);
            hits.Add(new CoarseHit(centreColumn * CoarsePeaks.ColumnFrames, lane, highest));
        }

        return hits;
    }

    public void Dispose() => _cells.Dispose();

    // An offset meets the panel's columns one note column after another, so its sum waits in a register until it has met
    // all four. By chance that stays within a byte. A true match may saturate, which is still the top.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(CoarsePeaks track, ReadOnlySpan<sbyte> panel, Span<short> sums)
    {
        // A panel has a row for every byte, so no note can reach outside.
        ref sbyte cells = ref MemoryMarshal.GetReference(panel[..PanelCells]);
        Vector256<sbyte> ofOne = default, ofTwo = default, ofThree = default;
        int columns = track.Columns;
        for (int column = 0; column < columns; column++)
        {
            var rows = new NoteRows(ref cells, track.Of(column));
            AddTo(sums, column, Vector256.AddSaturate(ofThree, rows.Sum(0)));
            ofThree = Vector256.AddSaturate(ofTwo, rows.Sum(1));
            ofTwo = Vector256.AddSaturate(ofOne, rows.Sum(2));
            ofOne = rows.Sum(3);
        }

        AddTo(sums, columns, ofThree);
        AddTo(sums, columns + 1, ofTwo);
        AddTo(sums, columns + 2, ofOne);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Span<short> sums, int offset, Vector256<sbyte> lanes)
    {
        const int Half = LaneCount / 2;
        ref short totals = ref sums.Slice(offset * LaneCount, LaneCount)[0];
        (Vector256.LoadUnsafe(ref totals) + Vector256.WidenLower(lanes)).StoreUnsafe(ref totals);
        (Vector256.LoadUnsafe(ref totals, Half) + Vector256.WidenUpper(lanes)).StoreUnsafe(ref totals, Half);
    }

    private void Fill(int index, CoarseLane lane)
    {
        (BlurredMap map, double tempo, int binShift) = lane;
        using var blurred = new Spectrogram(_columns, map.Bins);
        double columnFrames = CoarsePeaks.ColumnFrames / tempo;
        for (int column = 0; column < _columns; column++)
        {
            double centre = (map.Frames / 2.0) + ((column + 0.5 - (_columns / 2)) * columnFrames);
            map.Read((int)Math.Round(centre), (int)Math.Round(columnFrames), blurred.Row(column));
        }

        float scale = LaneNorm / Math.Max(1, MathF.Sqrt(TensorPrimitives.SumOfSquares<float>(blurred.Values) / map.Bins));
        TensorPrimitives.Multiply(blurred.Values, scale, blurred.Values);
        TensorPrimitives.Round<float>(blurred.Values, blurred.Values);

        Span<sbyte> cells = _cells.Span;
        for (int column = 0; column < _columns; column++)
        {
            ReadOnlySpan<float> steps = blurred.Row(column);
            (int panel, int place) = Math.DivRem(_columns - 1 - column, PanelColumns);
            int first = (panel * PanelCells) + (place * LaneCount) + index;
            for (int bin = Math.Max(0, -binShift); bin < Math.Min(map.Bins, map.Bins - binShift); bin++)
            {
                cells[(bin * RowCells) + first] = (sbyte)float.ConvertToIntegerNative<int>(float.ClampNative(steps[bin + binShift], -HighestStep, HighestStep));
            }
        }
    }

    /// <summary>The rows of a panel for the six notes of one column.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct NoteRows(ref sbyte panel, ReadOnlySpan<byte> notes)
    {
        private readonly ref sbyte _a = ref Unsafe.Add(ref panel, (nuint)notes[0] * RowCells);
        private readonly ref sbyte _b = ref Unsafe.Add(ref panel, (nuint)notes[1] * RowCells);
        private readonly ref sbyte _c = ref Unsafe.Add(ref panel, (nuint)notes[2] * RowCells);
        private readonly ref sbyte _d = ref Unsafe.Add(ref panel, (nuint)notes[3] * RowCells);
        private readonly ref sbyte _e = ref Unsafe.Add(ref panel, (nuint)notes[4] * RowCells);
        private readonly ref sbyte _f = ref Unsafe.Add(ref panel, (nuint)notes[5] * RowCells);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<sbyte> Sum(nuint panelColumn)
        {
            nuint at = panelColumn * LaneCount;
            return Vector256.LoadUnsafe(ref _a, at) + Vector256.LoadUnsafe(ref _b, at) + Vector256.LoadUnsafe(ref _c, at)
                + Vector256.LoadUnsafe(ref _d, at) + Vector256.LoadUnsafe(ref _e, at) + Vector256.LoadUnsafe(ref _f, at);
        }
    }
}
