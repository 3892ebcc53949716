namespace Afp.Fingerprint;

/// <summary>A point in each lane of a vector. The merits are whole numbers in the same order as the points' own.</summary>
internal readonly record struct PointLanes(Vector<int> Frames, Vector<int> Bins, Vector<int> Merits);

/// <summary>A list of points with each field in a column of its own, so that a vector of points meets its neighbours at once.</summary>
internal readonly struct PointColumns : IDisposable
{
    // Around the list lie points that are near to none.
    private const int Margin = Lanes.Most;
    private const int FarFrame = 1 << 29;

    private readonly Pooled<int> _columns;
    private readonly int _height;

    private PointColumns(int count)
    {
        _height = Lanes.RoundUp(count) + (2 * Margin);
        _columns = new Pooled<int>(3 * _height);
    }

    public static PointColumns Of<T>(ReadOnlySpan<T> points)
        where T : struct, IRankedPoint
    {
        var columns = new PointColumns(points.Length);
        Span<int> frames = columns._columns.Span[..columns._height];
        Span<int> bins = columns._columns.Span[columns._height..];
        Span<int> merits = columns._columns.Span[(2 * columns._height)..];
        frames[..Margin].Fill(-FarFrame);
        frames[(Margin + points.Length)..].Fill(FarFrame);
        for (int i = 0; i < points.Length; i++)
        {
            frames[Margin + i] = points[i].Frame;
            bins[Margin + i] = points[i].Bin;
            merits[Margin + i] = InOrder(points[i].Merit);
        }

        return columns;
    }

    /// <summary>The points from an index on, which may be up to a vector before the first, or just after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointLanes From(int index)
    {
        ref int frame = ref _columns.Span[Margin + index];
        return new PointLanes(Vector.LoadUnsafe(ref frame), Vector.LoadUnsafe(ref frame, (nuint)_height), Vector.LoadUnsafe(ref frame, (nuint)(2 * _height)));
    }

    public void Dispose() => _columns.Dispose();

    // A float's bits rise with its size, so those of negative ones must be turned round.
    private static int InOrder(float merit)
    {
        int bits = BitConverter.SingleToInt32Bits(merit);
        return bits ^ ((bits >> 31) & int.MaxValue);
    }
}
