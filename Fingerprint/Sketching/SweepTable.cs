namespace Afp.Fingerprint.Sketching;

/// <summary>A change that a query may have been through.</summary>
/// <param name="Tempo">Reference frames for each query frame; at least a half.</param>
/// <param name="BinShift">What to add to a reference's bin to get the map's.</param>
internal readonly record struct Warp(double Tempo, int BinShift);

/// <summary>A place at which a sweep's sum is the highest for some seconds around.</summary>
/// <param name="CentreFrame">The track's frame at the middle of the table.</param>
/// <param name="Warp">Which of the table's.</param>
/// <param name="Height">The sum, in the standard deviations of random notes.</param>
internal readonly record struct SweepHit(int CentreFrame, int Warp, float Height);

/// <summary>
/// A query on a sketch's bins and columns, a byte a cell. It scores the query at every offset of a track by adding up a row for
/// each of the track's notes, and so needs none of the query's peaks to have survived. Every processor gives the same sums.
/// </summary>
internal abstract class SweepTable : IDisposable
{
    // As if every place had this many more columns, so that a few at a track's edge cannot stand high.
    private const int PriorColumns = 4;

    private readonly Pooled<sbyte> _cells;
    private readonly Steps _steps;

    // What a sum must be divided by, for each number of columns that lie on the track.
    private readonly float[] _deviations;

    protected SweepTable(Sketch sketch, int columns, Steps steps, int cellCount)
    {
        Sketch = sketch;
        Columns = columns;
        _steps = steps;
        _deviations = [.. Enumerable.Range(0, columns + 1).Select(overlap => steps.DeviationOf(overlap + PriorColumns))];
        _cells = new Pooled<sbyte>(cellCount);
        Cells.Clear();
    }

    public Sketch Sketch { get; }

    /// <summary>The query's length, in the sketch's columns.</summary>
    protected int Columns { get; }

    protected Span<sbyte> Cells => _cells.Span;

    /// <summary>Replaces the list's contents with the hits that reach a height. The query may run over either end of the track.</summary>
    public abstract void Scan(ReadOnlySpan<byte> notes, int trackFrames, float leastHeight, List<SweepHit> hits);

    public void Dispose() => _cells.Dispose();

    /// <summary>
    /// The query's columns around one frame, the last first. A note lies anywhere in its column, and the query starts anywhere in
    /// its own, so the two together blur time by a triangle.
    /// </summary>
    protected Spectrogram Sample(BlurredMap map, double centreFrame, double tempo)
    {
        double columnFrames = Sketch.ColumnFrames / tempo;
        double lastFrame = centreFrame + ((Columns - 1) * columnFrames / 2);
        Spectrogram columns = map.Sample(Columns, lastFrame, -columnFrames, (int)Math.Round(columnFrames));
        _steps.Quantise(columns);
        return columns;
    }

    /// <summary>Where all of the query lies on the track, no smaller sum reaches the height. That rules out most offsets at a glance.</summary>
    protected int LeastWholeSum(float height) => (int)(height * _deviations[Columns]);

    protected bool LiesWhollyOnTrack(int firstOffset, int offsets, int trackColumns) => firstOffset >= Columns - 1 && firstOffset + offsets <= trackColumns;

    /// <summary>Whether a sum would reach a height at some offset from one to another. Near a track's ends, a smaller one does.</summary>
    protected bool MayReach(int sum, float height, int firstOffset, int lastOffset, int trackColumns) =>
        sum > 0 && sum / Math.Min(DeviationAt(firstOffset, trackColumns), DeviationAt(lastOffset, trackColumns)) >= height;

    protected void AddHit(int sum, int offset, int warp, int trackColumns, float leastHeight, List<SweepHit> hits)
    {
        float height = sum / DeviationAt(offset, trackColumns);
        if (height >= leastHeight)
        {
            int centreFrame = ((2 * (offset + 1)) - Columns) * Sketch.ColumnFrames / 2;
            hits.Add(new SweepHit(centreFrame, warp, height));
        }
    }

    // At the first offset, the query's last column lies on the track's first.
    private float DeviationAt(int offset, int trackColumns) =>
        _deviations[Math.Max(0, Math.Min(offset + 1, trackColumns) - Math.Max(offset + 1 - Columns, 0))];
}
