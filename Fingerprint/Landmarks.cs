namespace Afp.Fingerprint;

/// <summary>A reference's quads, made from its stored peaks alone.</summary>
internal static class Landmarks
{
    // A held note is a row of peaks in one bin; only its best is a landmark.
    private const int ApartFrames = 6;
    private const int ApartBins = 2;

    private const int PartnersOfQuad = 3;

    public static List<Quad> Quads(ReadOnlySpan<Peak> peaks, int quadsPerSecond)
    {
        ReadOnlySpan<Peak> marks = CollectionsMarshal.AsSpan(Distinct(peaks));
        using var ranks = new Pooled<int>(marks.Length);
        PeakPicker.Rank(marks, ranks.Span);
        using Partners partners = Partners.Of(marks, PartnersOfQuad, QuadKey.NearestFrames, QuadKey.FarthestFrames);
        Span<int> best = stackalloc int[PartnersOfQuad];
        var quads = new List<Quad>(Math.Min(marks.Length, peaks.Length / 4));
        for (int root = 0; root < marks.Length; root++)
        {
            int count = ranks.Span[root] < quadsPerSecond ? partners.Read(root, best) : 0;
            if (count >= 2)
            {
                quads.Add(new Quad(marks[root], marks[best[0]], marks[best[1]], count == PartnersOfQuad ? marks[best[2]] : null));
            }
        }

        return quads;
    }

    /// <summary>The peaks that no close neighbour outweighs. Of equal ones, the earliest counts.</summary>
    public static List<Peak> Distinct(ReadOnlySpan<Peak> peaks)
    {
        var marks = new List<Peak>(peaks.Length);
        using PointColumns columns = PointColumns.Of(peaks);
        for (int first = 0; first < peaks.Length; first += Vector<int>.Count)
        {
            Vector<int> exists = Vector.LessThan(Vector<int>.Indices, new Vector<int>(peaks.Length - first));
            Vector<int> isBeaten = BeatenFrom(columns, first, exists, direction: -1) | BeatenFrom(columns, first, exists, direction: 1);
            for (uint kept = Lanes.Mask(exists & ~isBeaten); kept != 0; kept &= kept - 1)
            {
                marks.Add(peaks[first + BitOperations.TrailingZeroCount(kept)]);
            }
        }

        return marks;
    }

    /// <summary>Which of a vector of peaks lose to a neighbour that is earlier in the list (−1), or later (1).</summary>
    private static Vector<int> BeatenFrom(PointColumns columns, int first, Vector<int> exists, int direction)
    {
        PointLanes own = columns.From(first);
        Vector<int> leastToWin = own.Merits + new Vector<int>(direction > 0 ? 1 : 0);
        Vector<int> isBeaten = Vector<int>.Zero;
        Vector<int> isNear = exists;
        for (int index = first + direction; isNear != Vector<int>.Zero; index += direction)
        {
            PointLanes others = columns.From(index);
            isNear &= Vector.LessThanOrEqual(Vector.Abs(others.Frames - own.Frames), new Vector<int>(ApartFrames));
            Vector<int> isClose = isNear & Vector.LessThanOrEqual(Vector.Abs(others.Bins - own.Bins), new Vector<int>(ApartBins));
            isBeaten |= isClose & Vector.GreaterThanOrEqual(others.Merits, leastToWin);
        }

        return isBeaten;
    }
}
