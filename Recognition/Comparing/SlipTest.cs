namespace Afp.Recognition.Comparing;

/// <summary>
/// Tells whether a recording has lost or gained some samples, as a busy recorder does. In a room the best delay jumps too,
/// from one reflection to another, but there both delays fit all along.
/// </summary>
internal sealed class SlipTest(Correlator correlator)
{
    private const double LeastSlipSamples = 6;
    private const double OnLineSamples = 1.5;

    // On the other side of a slip, a delay fits at most this share as well. Held notes fit a little at many delays.
    private const float MostCrossShare = 0.45f;

    /// <summary>The line after the slip; null if there was none.</summary>
    /// <param name="line">The line so far.</param>
    /// <param name="before">The last hits on it.</param>
    /// <param name="after">Block fits beyond those, which agree with each other.</param>
    public Alignment? Find(Alignment line, BlockFit[] before, BlockFit[] after)
    {
        Alignment Through(BlockFit fit) => line with { Offset = fit.First - (line.Tempo * fit.Second) };

        Alignment slipped = Through(after[^1]);
        double SamplesOff(BlockFit fit) => Math.Abs(Through(fit).Offset - slipped.Offset);

        if (before.Length == 0 || after.Any(fit => SamplesOff(fit) > OnLineSamples) || before.Any(fit => SamplesOff(fit) < LeastSlipSamples))
        {
            return null;
        }

        // The block that holds the slip fits both lines.
        BlockFit[] clearBefore = before.Length > 1 ? before[..^1] : before;
        return Misfits(slipped, clearBefore) && clearBefore.All(fit => Misfits(Through(fit), after[1..])) ? slipped : null;
    }

    private bool Misfits(Alignment line, BlockFit[] fits)
    {
        float there = fits.Sum(fit => Math.Abs(correlator.Measure(fit.Second, line, reach: 1).Coherence));
        return there < MostCrossShare * fits.Sum(fit => Math.Abs(fit.Coherence));
    }
}
