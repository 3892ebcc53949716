namespace Afp.Fingerprint;

/// <summary>For each of a list of points, the strongest of those in the zone after it. Of equal ones, the earlier comes first.</summary>
internal readonly struct Partners : IDisposable
{
    // A bid is a merit, whose last bits give way to how few places down the list the point is. One comparison then settles both.
    private const int FarthestPlaces = (1 << 10) - 1;
    private const int NoBid = int.MinValue;

    // For each vector of roots: their best bids, then their second best, and so on.
    private readonly Pooled<int> _bids;
    private readonly int _most;

    private Partners(int roots, int most)
    {
        _most = most;
        _bids = new Pooled<int>(Lanes.RoundUp(roots) * most);
        _bids.Span.Fill(NoBid);
    }

    public static Partners Of<T>(ReadOnlySpan<T> points, int most, int nearestFrames, int farthestFrames)
        where T : struct, IRankedPoint
    {
        var partners = new Partners(points.Length, most);
        using PointColumns columns = PointColumns.Of(points);
        for (int first = 0; first < points.Length; first += Vector<int>.Count)
        {
            PointLanes roots = columns.From(first);
            Span<int> best = partners._bids.Span.Slice(first * most, Vector<int>.Count * most);
            for (int places = 1; places <= FarthestPlaces && first + places < points.Length; places++)
            {
                PointLanes others = columns.From(first + places);
                Vector<int> frames = others.Frames - roots.Frames;
                Vector<int> isInReach = Vector.LessThanOrEqual(frames, new Vector<int>(farthestFrames));
                if (isInReach == Vector<int>.Zero)
                {
                    break;
                }

                Vector<int> isInZone = isInReach
                    & Vector.GreaterThanOrEqual(frames, new Vector<int>(nearestFrames))
                    & Vector.LessThanOrEqual(Vector.Abs(others.Bins - roots.Bins), new Vector<int>(QuadKey.ZoneBins));
                Vector<int> bids = (others.Merits | new Vector<int>(FarthestPlaces)) - new Vector<int>(places);
                Insert(Vector.ConditionalSelect(isInZone, bids, new Vector<int>(NoBid)), best);
            }
        }

        return partners;
    }

    /// <summary>Fills <paramref name="indices"/> with those of a root's partners, strongest first, and returns how many it has.</summary>
    public int Read(int root, Span<int> indices)
    {
        int lane = root % Vector<int>.Count;
        ReadOnlySpan<int> bids = _bids.Span[(((root - lane) * _most) + lane)..];
        int count = 0;
        for (; count < _most && bids[count * Vector<int>.Count] != NoBid; count++)
        {
            indices[count] = root + FarthestPlaces - (bids[count * Vector<int>.Count] & FarthestPlaces);
        }

        return count;
    }

    public void Dispose() => _bids.Dispose();

    // Each rank keeps the better of its bid and the new one, and passes the other down.
    private static void Insert(Vector<int> bids, Span<int> best)
    {
        for (int at = 0; at < best.Length; at += Vector<int>.Count)
        {
            Vector<int> held = Vector.LoadUnsafe(ref best[at]);
            Vector.Max(held, bids).StoreUnsafe(ref best[at]);
            bids = Vector.Min(held, bids);
        }
    }
}
