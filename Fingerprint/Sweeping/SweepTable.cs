using System.Numerics.Tensors;

namespace Afp.Fingerprint.Sweeping;

/// <summary>
/// A query's map as the sweep reads it: on the references' bins and columns, a byte a cell, and backwards in time. A
/// reference peak's row then holds, in order, what that peak adds at each offset. For 10 s it is 27 KB.
/// </summary>
internal sealed class SweepTable
{
    /// <summary>What one standard deviation of the pooled map is stored as. Sums of a few dozen cells must fit a byte.</summary>
    public const int StepsPerDeviation = 4;

    // So that one loud cell cannot make a match.
    private const int HighestStep = 5 * StepsPerDeviation;

    // Zeros before each row, for the offsets at which one peak of a group lies on the query and another does not.
    private const int GapColumns = SweepPeaks.GroupColumns - 1;

    private readonly sbyte[] _cells;

    /// <param name="map">The query's map.</param>
    /// <param name="tempo">Reference frames for each query frame.</param>
    /// <param name="binShift">What to add to a reference's bin to get the map's.</param>
    public SweepTable(ScoreMap map, double tempo, int binShift)
        : this(map, firstFrame: 0, map.Frames, tempo, binShift)
    {
    }

    private SweepTable(ScoreMap map, int firstFrame, int frames, double tempo, int binShift)
    {
        Columns = (int)Math.Ceiling(frames * tempo / SweepPeaks.ColumnFrames);
        Stride = (Columns + GapColumns + SweepKernel.StepCells - 1) / SweepKernel.StepCells * SweepKernel.StepCells;

        // A row for every bin that a stored peak can name, so that none can reach outside.
        _cells = new sbyte[GapColumns + ((byte.MaxValue + 1) * Stride)];
        using Spectrogram pooled = Pool(map, firstFrame, tempo);
        float deviation = MathF.Sqrt(TensorPrimitives.SumOfSquares(pooled.Values) / pooled.Values.Length);
        float scale = StepsPerDeviation / Math.Max(deviation, 0.1f);
        foreach (ref Vector<float> values in pooled.Values.AsVectors())
        {
            values = Vector.ClampNative(Vector.Round(values * scale), new Vector<float>(-HighestStep), new Vector<float>(HighestStep));
        }

        for (int column = 0; column < Columns; column++)
        {
            ReadOnlySpan<float> steps = pooled.Row(column);
            Span<sbyte> cells = _cells.AsSpan(GapColumns + Columns - 1 - column);
            for (int bin = Math.Max(0, -binShift); bin < Math.Min(map.Bins, map.Bins - binShift); bin++)
            {
                cells[bin * Stride] = (sbyte)float.ConvertToIntegerNative<int>(steps[bin + binShift]);
            }
        }
    }

    /// <summary>The query's length, in a reference's columns.</summary>
    public int Columns { get; }

    /// <summary>A row's length: at least the number of offsets at which any peak of a group lies on the query.</summary>
    public int Stride { get; }

    public ReadOnlySpan<sbyte> Cells => _cells;

    /// <summary>The cell under a peak when the query's last column lies on the first of the peak's group. The next is for one offset later.</summary>
    public static int AddressOf(ushort peak, int stride) => (SweepPeaks.BinOf(peak) * stride) + GapColumns - SweepPeaks.ColumnOf(peak);

    /// <summary>A stretch of the map, unchanged, as if it were the whole query.</summary>
    public static SweepTable OfStretch(ScoreMap map, int firstFrame, int frames) => new(map, firstFrame, frames, tempo: 1, binShift: 0);

    // A peak lies anywhere in its column, and the query starts anywhere in its own, so the two together blur time by a triangle.
    private Spectrogram Pool(ScoreMap map, int firstFrame, double tempo)
    {
        double CentreOf(int column) => firstFrame + (column * SweepPeaks.ColumnFrames / tempo);

        double reachFrames = Math.Max(1, SweepPeaks.ColumnFrames / tempo);
        int taps = (2 * (int)reachFrames) + 2;
        int origin = firstFrame - (int)reachFrames;
        using Spectrogram frames = map.ByFrames(origin, (int)CentreOf(Columns - 1) - firstFrame + taps);
        var pooled = new Spectrogram(Columns, map.Bins);
        pooled.Values.Clear();
        for (int column = 0; column < Columns; column++)
        {
            double centre = CentreOf(column);
            int first = (int)centre - (int)reachFrames;
            Span<Vector<float>> sums = pooled.Row(column).AsVectors();
            for (int frame = first; frame < first + taps; frame++)
            {
                float weight = (float)Math.Max(0, (1 - (Math.Abs(frame - centre) / reachFrames)) / reachFrames);
                ReadOnlySpan<Vector<float>> row = frames.Row(frame - origin).AsVectors();
                for (int i = 0; i < sums.Length; i++)
                {
                    sums[i] += row[i] * weight;
                }
            }
        }

        return pooled;
    }
}
