using System.Numerics;
using System.Numerics.Tensors;
using Afp.Dsp;

namespace Afp.Fingerprint.Skimming;

/// <summary>One way in which a query may have been changed.</summary>
/// <param name="Map">The query.</param>
/// <param name="Tempo">Reference frames for each query frame; at least a half.</param>
/// <param name="BinShift">What to add to a reference's bin to get the map's.</param>
internal readonly record struct SkimLane(BlurredMap Map, double Tempo, int BinShift);

/// <summary>The track's frame at the middle of the query, the lane that fits there, and its sum.</summary>
internal readonly record struct SkimHit(int CentreFrame, int Lane, int Sum);

/// <summary>
/// A query under up to 32 changes at once, a byte a cell. A note's row holds what it adds at each offset, and for each
/// offset in each lane, so one vector load tries all the changes.
/// </summary>
internal sealed class SkimTable : IDisposable
{
    public const int LaneCount = 32;

    // The notes of a column then sum to a byte.
    private const int HighestStep = sbyte.MaxValue / Outline.NotesPerColumn;

    // The root of a lane's squared cells, for each bin. It makes sums compare across lanes, and puts the highest step near five deviations.
    private const float LaneNorm = 19;

    private const int ColumnsPerHit = 128;

    private readonly Pooled<sbyte> _cells;
    private readonly int _columns;

    public SkimTable(IReadOnlyList<SkimLane> lanes)
    {
        // An even number, so that a row is whole vectors of any width.
        _columns = 2 * (int)Math.Ceiling(lanes.Max(lane => lane.Map.Frames * lane.Tempo) / (2 * Outline.ColumnFrames));
        _cells = new Pooled<sbyte>((Outline.Rest + 1) * Stride);
        _cells.Span.Clear();
        foreach ((int index, SkimLane lane) in lanes.Index())
        {
            Fill(index, lane);
        }
    }

    private int Stride => _columns * LaneCount;

    /// <summary>The best offset and lane in each minute or so of the track. The query may run over either end.</summary>
    public List<SkimHit> Scan(Outline track)
    {
        int offsets = track.Columns + _columns - 1;
        using var buffer = new Pooled<short>(offsets * LaneCount);
        Span<short> sums = buffer.Span;
        sums.Clear();
        for (int column = 0; column < track.Columns; column++)
        {
            Add(track.Of(column), sums.Slice(column * LaneCount, Stride));
        }

        var hits = new List<SkimHit>();
        for (int first = 0; first < offsets; first += ColumnsPerHit)
        {
            ReadOnlySpan<short> minute = sums.Slice(first * LaneCount, Math.Min(ColumnsPerHit, offsets - first) * LaneCount);
            short highest = TensorPrimitives.Max(minute);
            (int offset, int lane) = Math.DivRem(minute.IndexOf(highest), LaneCount);

            // At the first offset, the query's last column lies on the track's first.
            int centreColumn = first + offset + 1 - (_columns / 2);
            hits.Add(new SkimHit(centreColumn * Outline.ColumnFrames, lane, highest));
        }

        return hits;
    }

    public void Dispose() => _cells.Dispose();

    private void Add(ReadOnlySpan<byte> notes, Span<short> sums)
    {
        ReadOnlySpan<sbyte> cells = _cells.Span;
        int stride = Stride;
        ref readonly sbyte a = ref cells[notes[0] * stride];
        ref readonly sbyte b = ref cells[notes[1] * stride];
        ref readonly sbyte c = ref cells[notes[2] * stride];
        ref readonly sbyte d = ref cells[notes[3] * stride];
        ref readonly sbyte e = ref cells[notes[4] * stride];
        ref readonly sbyte f = ref cells[notes[5] * stride];
        ref short totals = ref sums[0];
        for (nuint at = 0; at < (nuint)stride; at += (nuint)Vector<sbyte>.Count)
        {
            Vector<sbyte> column = Vector.LoadUnsafe(in a, at) + Vector.LoadUnsafe(in b, at) + Vector.LoadUnsafe(in c, at)
                + Vector.LoadUnsafe(in d, at) + Vector.LoadUnsafe(in e, at) + Vector.LoadUnsafe(in f, at);
            Lanes.AddWidened(column, ref totals, at);
        }
    }

    private void Fill(int index, SkimLane lane)
    {
        (BlurredMap map, double tempo, int binShift) = lane;
        using var blurred = new Spectrogram(_columns, map.Bins);
        double columnFrames = Outline.ColumnFrames / tempo;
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
            int first = ((_columns - 1 - column) * LaneCount) + index;
            for (int bin = Math.Max(0, -binShift); bin < Math.Min(map.Bins, map.Bins - binShift); bin++)
            {
                cells[(bin * Stride) + first] = (sbyte)float.ConvertToIntegerNative<int>(float.ClampNative(steps[bin + binShift], -HighestStep, HighestStep));
            }
        }
    }
}
