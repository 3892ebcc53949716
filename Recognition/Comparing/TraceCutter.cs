using Afp.Recognition.Duplicates;

namespace Afp.Recognition.Comparing;

/// <summary>Cuts a trace into the stretches that are shared, and finds their ends.</summary>
internal sealed class TraceCutter(Spool first, Spool second, int hopSamples)
{
    private const int EdgeBlockSamples = 2048;
    private const int EdgeStepSamples = 512;
    private const int LeastHits = 2;
    private const int BreakBlocks = 2;

    // Where both recordings are this much quieter than usual, they cannot show whether they agree.
    private const float QuietShare = 0.7f;

    // Between recordings that are no copies, a break of up to this is more likely noise than other sound.
    private const int FaintBridgedBlocks = 20;

    // A copy this good may run on, less well, into music that is only alike. That part must give way to a better account.
    private const float CopyCoherence = 0.5f;
    private const float CloseShare = 0.6f;

    private readonly Correlator _edges = new(first, second, EdgeBlockSamples);

    /// <summary>In frames of the second recording.</summary>
    public IEnumerable<Stretch> Cut(Trace trace)
    {
        List<BlockFit> hits = [.. trace.Hits];
        float coherence = Median(hits, fit => Math.Abs(fit.Coherence));
        float firstLevel = Median(hits, fit => fit.FirstLevel);
        float secondLevel = Median(hits, fit => fit.SecondLevel);
        bool isCopy = coherence >= CopyCoherence;
        double bridgedFrames = isCopy ? 0 : FaintBridgedBlocks * WaveTracer.StepSamples / hopSamples;

        bool IsQuiet(BlockFit fit) => fit.FirstLevel <= QuietShare * firstLevel && fit.SecondLevel <= QuietShare * secondLevel;

        // A held chord fits at many delays, so it is no hit even where it is shared.
        bool SaysNothing(BlockFit fit) => IsQuiet(fit) || Math.Abs(fit.Coherence) >= CloseShare * coherence;
        bool IsClose(BlockFit fit) => trace.Hits.Contains(fit) && Math.Abs(fit.Coherence) >= CloseShare * coherence;

        IEnumerable<Stretch> StretchesOf(Predicate<BlockFit> agrees, Proof proof) =>
            Runs(trace.Fits, agrees, SaysNothing).SelectMany(run => StretchesOfRun(trace, run, IsQuiet, proof)).Select(stretch => stretch with { BridgedFrames = bridgedFrames });

        return isCopy
            ? StretchesOf(IsClose, Proof.Waves).Concat(StretchesOf(trace.Hits.Contains, Proof.FaintWaves))
            : StretchesOf(trace.Hits.Contains, Proof.Waves);
    }

    private static float Median(List<BlockFit> fits, Func<BlockFit, float> value) => fits.Select(value).Order().ElementAt(fits.Count / 2);

    /// <summary>The block fits that agree, in runs that are broken where enough others speak against them.</summary>
    private static IEnumerable<List<BlockFit>> Runs(List<BlockFit> fits, Predicate<BlockFit> agrees, Predicate<BlockFit> saysNothing)
    {
        List<List<BlockFit>> runs = [[]];
        int against = 0;
        foreach (BlockFit fit in fits)
        {
            if (agrees(fit))
            {
                runs[^1].Add(fit);
                against = 0;
            }
            else if (!saysNothing(fit) && ++against == BreakBlocks)
            {
                runs.Add([]);
            }
        }

        return runs.Where(run => run.Count >= LeastHits);
    }

    private IEnumerable<Stretch> StretchesOfRun(Trace trace, List<BlockFit> run, Func<BlockFit, bool> isQuiet, Proof proof)
    {
        // A lead-in or a tail in which both are quiet belongs to it. A long one may lie on another line, so it gives way to any that fits.
        Alignment line = trace.Line;
        double earliest = Math.Max(0, line.QueryFrame(0));
        double latest = Math.Min(second.Length, line.QueryFrame(first.Length));
        bool ReachesOn(IEnumerable<BlockFit> beyond, BlockFit outermost, double bound) =>
            Math.Abs(outermost.Second - bound) <= WaveTracer.StepSamples && beyond.Any() && beyond.All(isQuiet);

        bool reachesStart = ReachesOn(trace.Fits.Where(fit => fit.Second < run[0].Second), trace.Fits[0], earliest);
        bool reachesEnd = ReachesOn(trace.Fits.Where(fit => fit.Second > run[^1].Second), trace.Fits[^1], latest);
        double start = Math.Max(earliest, EdgeBeyond(run[0], line, direction: -1));
        double end = Math.Min(latest, EdgeBeyond(run[^1], line, direction: 1));
        Alignment inFrames = line with { Offset = line.Offset / hopSamples };
        Stretch Between(double from, double to, Proof shownBy) =>
            new(from / hopSamples, to / hopSamples, inFrames, trace.Hits.Count, run.Average(fit => Math.Abs(fit.Coherence))) { Proof = shownBy };

        bool hasLongLeadIn = reachesStart && start - earliest > WaveTracer.BlockSamples;
        bool hasLongTail = reachesEnd && latest - end > WaveTracer.BlockSamples;
        yield return Between(reachesStart && !hasLongLeadIn ? earliest : start, reachesEnd && !hasLongTail ? latest : end, proof);
        if (hasLongLeadIn || hasLongTail)
        {
            yield return Between(reachesStart ? earliest : start, reachesEnd ? latest : end, Proof.FaintWaves);
        }
    }

    /// <summary>Walks short blocks out through a run's last block fit, to where they stop paying half of what they give just inside.</summary>
    private double EdgeBeyond(BlockFit last, Alignment line, int direction)
    {
        const int StepsInBlock = WaveTracer.StepSamples / EdgeStepSamples;
        Alignment local = line with { Offset = last.First - (line.Tempo * last.Second) };
        double PositionOf(int step) => last.Second + (direction * step * EdgeStepSamples);
        double FitAt(int step) => Math.Sign(last.Coherence) * _edges.Measure(PositionOf(step), local, reach: 0).Coherence;

        double price = Enumerable.Range(-2 * StepsInBlock, StepsInBlock).Average(FitAt) / 2;
        (double Surplus, int Step) best = (0, -StepsInBlock);
        double surplus = 0;
        for (int step = -StepsInBlock + 1; step <= 3 * StepsInBlock / 2; step++)
        {
            surplus += FitAt(step) - price;
            best = surplus > best.Surplus ? (surplus, step) : best;
        }

        return PositionOf(best.Step);
    }
}
