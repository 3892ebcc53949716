namespace Afp.Fingerprint;

/// <summary>A key to look up, the root that it came from, and the log of how likely it is to be in the true track.</summary>
internal readonly record struct QueryKey(int Key, short RootFrame, short RootBin, float LogChance);

/// <summary>The roots and pairs of partners that a query's peaks offer, likeliest first.</summary>
internal sealed class QueryTriples
{
    // How far noise and rooms move the time between two peaks, in frames.
    private const float JitterFrames = 1.4f;

    // A reference keeps only a root's three strongest partners, so each stronger rival makes a pair less likely.
    private const float RivalCost = 0.45f;

    private readonly Triple[] _triples;
    private readonly int _zoneFrames;

    /// <summary>Each root tries every pair of its <paramref name="partners"/> strongest followers within <paramref name="zoneFrames"/>.</summary>
    public QueryTriples(List<QueryPeak> queryPeaks, int partners, int zoneFrames)
    {
        _zoneFrames = zoneFrames;
        ReadOnlySpan<QueryPeak> peaks = CollectionsMarshal.AsSpan(queryPeaks);
        using Partners strongest = Partners.Of(peaks, partners, QuadKey.NearestFrames - 1, zoneFrames);
        Span<int> best = stackalloc int[partners];
        using var all = new Dsp.Pooled<Triple>(peaks.Length * partners * (partners - 1) / 2);
        Span<Triple> triples = all.Span;
        int total = 0;
        for (int i = 0; i < peaks.Length; i++)
        {
            QueryPeak root = peaks[i];
            int count = strongest.Read(i, best);
            for (int second = 1; second < count; second++)
            {
                QueryPeak weaker = peaks[best[second]];
                for (int first = 0; first < second; first++)
                {
                    QueryPeak stronger = peaks[best[first]];
                    float logChance = root.LogChance + stronger.LogChance + weaker.LogChance - (RivalCost * (first + second - 1));
                    triples[total++] = new((short)root.Frame, (short)root.Bin, Partner.Of(root, stronger), Partner.Of(root, weaker), logChance);
                }
            }
        }

        _triples = LikeliestFirst(triples[..total]);
    }

    /// <summary>A reference's zone, as long as it lasts in a query at about this tempo. Three lengths serve every tempo.</summary>
    public static int ZoneFrames(double tempo) => tempo switch
    {
        < 0.8 => QuadKey.FarthestFrames * 3 / 2,
        > 1.25 => QuadKey.FarthestFrames * 2 / 3,
        _ => QuadKey.FarthestFrames + 1,
    };

    /// <summary>
    /// Adds the keys that the best <paramref name="count"/> triples would have in a reference that is
    /// <paramref name="binShift"/> lower and slower by <paramref name="tempo"/>. A time near the edge of its cell tries the next cell too.
    /// </summary>
    public void AddKeys(int count, int binShift, float tempo, int bins, List<QueryKey> queryKeys)
    {
        ReadOnlySpan<Triple> triples = _triples.AsSpan(0, Math.Min(count, _triples.Length));
        Span<CellChoice> choices = stackalloc CellChoice[_zoneFrames + 1];
        for (int frames = 0; frames < choices.Length; frames++)
        {
            choices[frames] = CellChoice.Of(frames * tempo);
        }

        foreach (Triple triple in triples)
        {
            int root = triple.RootBin - binShift;
            CellChoice first = choices[triple.First.Frames], second = choices[triple.Second.Frames];
            if ((uint)root >= bins || first.Usual < 0 || second.Usual < 0)
            {
                continue;
            }

            float spare = triple.LogChance - triples[^1].LogChance;
            queryKeys.Add(triple.QueryKey(root, first.Usual, second.Usual, 0));
            if (first.OtherCost < spare)
            {
                queryKeys.Add(triple.QueryKey(root, first.Other, second.Usual, first.OtherCost));
            }

            if (second.OtherCost < spare)
            {
                queryKeys.Add(triple.QueryKey(root, first.Usual, second.Other, second.OtherCost));
            }

            if (first.OtherCost + second.OtherCost < spare)
            {
                queryKeys.Add(triple.QueryKey(root, first.Other, second.Other, first.OtherCost + second.OtherCost));
            }
        }
    }

    // A counting sort in steps of 1/32; finer order does not matter.
    private static Triple[] LikeliestFirst(ReadOnlySpan<Triple> triples)
    {
        const int Steps = 1024;
        static int Step(Triple triple) => float.ConvertToIntegerNative<int>(float.ClampNative(-32 * triple.LogChance, 0, Steps - 1));

        Span<int> next = stackalloc int[Steps + 1];
        foreach (Triple triple in triples)
        {
            next[Step(triple) + 1]++;
        }

        for (int step = 1; step < Steps; step++)
        {
            next[step] += next[step - 1];
        }

        Triple[] sorted = GC.AllocateUninitializedArray<Triple>(triples.Length);
        foreach (Triple triple in triples)
        {
            sorted[next[Step(triple)]++] = triple;
        }

        return sorted;
    }

    private readonly record struct Partner(sbyte Frames, sbyte Bins)
    {
        public static Partner Of(QueryPeak root, QueryPeak peak) => new((sbyte)(peak.Frame - root.Frame), (sbyte)(peak.Bin - root.Bin));
    }

    private readonly record struct Triple(short RootFrame, short RootBin, Partner First, Partner Second, float LogChance)
    {
        public QueryKey QueryKey(int root, int firstCell, int secondCell, float cost) =>
            new(QuadKey.Of(root, First.Bins, firstCell, Second.Bins, secondCell), RootFrame, RootBin, LogChance - cost);
    }

    /// <summary>A time's cell (−1 beyond the zone), the nearer neighbouring cell, and the log odds against that one.</summary>
    private readonly record struct CellChoice(int Usual, int Other, float OtherCost)
    {
        public static CellChoice Of(float frames)
        {
            float place = (frames - 0.5f) / QuadKey.CellFrames;
            int usual = Math.Clamp((int)place, 0, QuadKey.Cells - 1), other = place - usual < 0.5f ? usual - 1 : usual + 1;
            float cost = (0.5f - Math.Abs(place - usual - 0.5f)) * QuadKey.CellFrames / JitterFrames;
            return new(place < QuadKey.Cells + 0.3f ? usual : -1, other, other is >= 0 and < QuadKey.Cells ? cost : float.PositiveInfinity);
        }
    }
}
