namespace Afp.Recognition.Comparing;

/// <summary>The block fits along one line, a second apart and in order, and those of them that show the waves to agree.</summary>
internal sealed record Trace(Alignment Line, List<BlockFit> Fits, HashSet<BlockFit> Hits)
{
    public bool Covers(double sample) => sample >= Fits[0].Second && sample <= Fits[^1].Second;
}

/// <summary>Follows a candidate through the waves of two recordings, in both directions, for as long as they agree. All is in samples.</summary>
internal sealed class WaveTracer(Spool first, Spool second, CancellationToken cancellation)
{
    /// <summary>Two seconds.</summary>
    public const int BlockSamples = 32768;
    public const int StepSamples = BlockSamples / 2;

    // A candidate is right to a few frames. Once a place is known, the next is looked for close by, where luck reaches less high.
    private const int SeedReachSamples = 1000;
    private const int ReachSamples = 40;
    private const float SeedHeight = 7;
    private const float LeastHeight = 5;

    // The peaks notice a longer slip than this, as a new candidate.
    private const int SlipReachSamples = 1500;
    private const int HitsBeforeSlip = 4;

    // One drum beat fits any other, so a high block fit counts only as one of three, close together, that lie on a line.
    private const int NeighbourBlocks = 8;
    private const double OnLineSamples = 1.5;

    // Over a gap, the line may be off by this much a sample.
    private const double UnsureDrift = 1e-4;
    private const int MostMisses = 120;
    private const int GuidingHits = 32;

    // A block is smeared if its speed is wrong by much more than this.
    private const double TempoStep = 5e-4;
    private const float OwnSpeedGain = 1.25f;

    private readonly Correlator _correlator = new(first, second, BlockSamples);

    /// <summary>None if the waves do not agree anywhere from <paramref name="start"/> to <paramref name="end"/> in the second; several if they slip.</summary>
    /// <param name="candidate">Roughly how the second lies on the first.</param>
    /// <param name="start">The first sample to look at.</param>
    /// <param name="end">The last.</param>
    /// <param name="tempoSlack">By how much the candidate's tempo may be wrong.</param>
    public List<Trace> Follow(Alignment candidate, double start, double end, double tempoSlack)
    {
        if (FindSeed(candidate, start, end, tempoSlack) is not ({ } seed, Alignment line))
        {
            return [];
        }

        var trace = new Trace(line, [seed], []);
        List<Trace> later = WalkThroughSlips(trace, StepSamples);
        trace.Fits.Reverse();
        List<Trace> earlier = [trace, .. WalkThroughSlips(trace, -StepSamples)];
        earlier.ForEach(piece => piece.Fits.Reverse());
        return [.. earlier.Concat(later).Where(piece => piece.Hits.Count > 0).Select(Fitted)];
    }

    /// <summary>The hits among a trace's first so many block fits, the latest first.</summary>
    private static IEnumerable<BlockFit> LatestHits(Trace trace, int fits) =>
        Enumerable.Range(1, fits).Select(back => trace.Fits[fits - back]).Where(trace.Hits.Contains);

    /// <summary>The last block fit and two before it, if they are high and on one line; otherwise none.</summary>
    private static BlockFit[] LatestTriple(List<BlockFit> fits)
    {
        BlockFit last = fits[^1];
        BlockFit[] others = [.. fits.SkipLast(1).TakeLast(NeighbourBlocks).Where(fit => fit.Height >= LeastHeight && fit.Coherence * last.Coherence > 0)];
        IEnumerable<BlockFit[]> triples =
            from one in others.Index()
            from between in others.Skip(one.Index + 1)
            let share = (between.Second - one.Item.Second) / (last.Second - one.Item.Second)
            where Math.Abs(between.First - double.Lerp(one.Item.First, last.First, share)) <= OnLineSamples
            select new[] { one.Item, between, last };
        return last.Height < LeastHeight ? [] : triples.LastOrDefault([]);
    }

    private (BlockFit? Seed, Alignment Line) FindSeed(Alignment candidate, double start, double end, double tempoSlack)
    {
        int blocks = Math.Max(1, (int)((end - start) / BlockSamples));
        double[] middles = [.. Enumerable.Range(0, blocks).Select(block => Math.Round(start + ((end - start) * (block + 0.5) / blocks)))];
        int steps = (int)Math.Round(tempoSlack / TempoStep);
        IEnumerable<(BlockFit BlockFit, double Tempo)> trials =
            from step in Enumerable.Range(-steps, (2 * steps) + 1)
            from middle in middles
            let line = candidate.AtTempo(candidate.Tempo + (step * TempoStep), middle)
            select (_correlator.Measure(middle, line, SeedReachSamples), line.Tempo);
        (BlockFit fit, double tempo) = trials.MaxBy(trial => trial.BlockFit.Height * (trial.Tempo == 1 ? OwnSpeedGain : 1));
        return (fit.Height >= SeedHeight ? fit : null, candidate with { Offset = fit.First - (tempo * fit.Second), Tempo = tempo });
    }

    private Trace Fitted(Trace trace)
    {
        List<BlockFit> hits = trace.Fits.FindAll(trace.Hits.Contains);
        return trace with { Line = RoomFit.Straighten(LineFit.Of(hits, trace.Line), hits, _correlator) };
    }

    /// <summary>Walks a trace on, and returns one more for each slip that is met.</summary>
    private List<Trace> WalkThroughSlips(Trace trace, int step)
    {
        var slipped = new List<Trace>();
        while (Walk(slipped.LastOrDefault(trace), step) is { } next)
        {
            slipped.Add(next);
        }

        return slipped;
    }

    /// <summary>Adds block fits beyond the last, each looked for where the nearest hits point. If the waves slip, it returns the start of their new trace.</summary>
    private Trace? Walk(Trace trace, int step)
    {
        (Alignment guess, List<BlockFit> fits, HashSet<BlockFit> hits) = trace;
        Alignment Guide() => hits.Count == 0 ? guess : LineFit.Of([.. LatestHits(trace, fits.Count).Take(GuidingHits)], guess);

        Alignment line = Guide();
        var farFits = new List<BlockFit>();
        int misses = 0;
        for (double middle = fits[^1].Second + step; misses < (hits.Count > 0 ? MostMisses : NeighbourBlocks) && IsInBoth(middle, line); middle += step)
        {
            cancellation.ThrowIfCancellationRequested();
            BlockFit[] measured = _correlator.Measure(middle, line, [ReachSamples + (int)(UnsureDrift * misses * StepSamples), SlipReachSamples]);
            fits.Add(measured[0]);
            farFits.Add(measured[1]);
            if (SplitAtSlip(trace, line, farFits) is { } slipped)
            {
                return slipped;
            }

            BlockFit[] triple = LatestTriple(fits);
            hits.UnionWith(triple);
            misses = triple.Length > 0 ? 0 : misses + 1;
            line = triple.Length > 0 ? Guide() : line;
        }

        return null;
    }

    /// <summary>If the latest block fits show a slip, the trace ends before them, and they begin the one that is returned.</summary>
    private Trace? SplitAtSlip(Trace trace, Alignment line, List<BlockFit> farFits)
    {
        if (LatestTriple(farFits) is not [BlockFit first, _, _] after)
        {
            return null;
        }

        List<BlockFit> beyond = farFits[farFits.LastIndexOf(first)..];
        int kept = trace.Fits.Count - beyond.Count;
        if (new SlipTest(_correlator).Find(line, [.. LatestHits(trace, kept).Take(HitsBeforeSlip).Reverse()], after) is not { } slipped)
        {
            return null;
        }

        trace.Hits.ExceptWith(trace.Fits[kept..]);
        trace.Fits.RemoveRange(kept, beyond.Count);
        return new Trace(slipped, beyond, [.. after]);
    }

    private bool IsInBoth(double middle, Alignment line) =>
        middle >= 0 && middle < second.Length && line.ReferenceFrame(middle) is >= 0 and double there && there < first.Length;
}
