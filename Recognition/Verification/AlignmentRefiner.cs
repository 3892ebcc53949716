using Afp.Recognition.Queries;

namespace Afp.Recognition.Verification;

/// <summary>Settles the tempo, pitch and offset of a match. A search stops at the first guess that is good enough, which may be a near one.</summary>
internal sealed class AlignmentRefiner(QueryWindow window, PeakScorer scorer)
{
    private const double NearTempo = 0.02;

    // Another alignment must score this many times as much to count as better.
    private const double ClearGain = 1.04;

    private static readonly Leeway OffsetOnly = new(TempoShare: 0);
    private static readonly Leeway NearTempos = new(NearTempo, 2 * Leeway.FineStepFrames);

    /// <summary>The scorer must hold the track's peaks.</summary>
    public ScoredAlignment Refine(Alignment start)
    {
        ScoredAlignment best = PreferOwnTempo(Climb(start));
        return best with { Alignment = Settle(best.Alignment) };
    }

    private static ScoredAlignment Better(ScoredAlignment known, ScoredAlignment other) =>
        other.Score > ClearGain * Math.Max(known.Score, 1) ? other : known;

    /// <summary>Moves to a neighbouring tempo or pitch for as long as that is clearly better.</summary>
    private ScoredAlignment Climb(Alignment start)
    {
        ScoredAlignment best = Best(start, OffsetOnly);
        ScoredAlignment before;
        do
        {
            before = best;
            Alignment origin = before.Alignment;
            best = Better(best, Best(origin, NearTempos));

            // Trying a neighbouring pitch costs a second CQT, which a query at its own tempo is spared.
            if (!best.Alignment.IsUnchanged)
            {
                best = Better(best, Best(origin with { HalfBins = origin.HalfBins - 1 }, NearTempos));
                best = Better(best, Best(origin with { HalfBins = origin.HalfBins + 1 }, NearTempos));
            }
        }
        while (best != before);

        return best;
    }

    // A short or sustained query fits nearby tempos about as well; then no change is the likelier answer.
    private ScoredAlignment PreferOwnTempo(ScoredAlignment best)
    {
        if (Math.Abs(best.Alignment.Tempo - 1) >= 2 * NearTempo)
        {
            return best;
        }

        ScoredAlignment plain = Best(best.Alignment.AtTempo(1, window.CentreFrame), OffsetOnly);
        return ClearGain * plain.Score >= best.Score ? plain : best;
    }

    private Alignment Settle(Alignment alignment)
    {
        Leeway finest = Leeway.Around(alignment) with { StepFrames = Leeway.FineStepFrames / 3 };
        Alignment settled = Best(alignment, finest).Alignment;
        return scorer.BetweenFrames(window.View(settled.Grid).RawMap, settled);
    }

    private ScoredAlignment Best(Alignment start, Leeway leeway) => scorer.BestAlignment(window.View(start.Grid).RawMap, start, leeway);
}
