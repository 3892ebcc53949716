using Afp.Fingerprint;

namespace Afp.Recognition.Duplicates;

/// <summary>Turns the stretches that were found for a pair, from either side and at every repeat, into its spans.</summary>
internal sealed class SpanChoice(int firstFrames, int secondFrames, CqtSettings cqt)
{
    // A span must last this long, or else this share of the shorter track. docs/benchmarks.md has what lies on either side of each bar.
    private const double ShortestSeconds = 1.5;
    private const double ShortestShare = 0.7;
    private const double LeastShare = 0.3;

    // Peaks are few in a lead-in or a fade, and differ where a track was cut.
    private const double EdgeSeconds = 0.5;

    // Damage, or a tape's wavering, breaks a span for less than this.
    private const double LongestBreakSeconds = 1.5;

    private readonly double _shortestFrames = Math.Min(ShortestSeconds * cqt.FramesPerSecond(), ShortestShare * Math.Min(firstFrames, secondFrames));

    /// <summary>In the order of the first track, which the stretches must be counted in.</summary>
    public List<SharedSpan> Choose(IEnumerable<Stretch> stretches)
    {
        var kept = new List<Stretch>();
        foreach (Stretch stretch in stretches.Where(IsCopy).OrderByDescending(stretch => stretch.Surplus))
        {
            if (NewPartOf(stretch, kept) is { } part)
            {
                kept.Add(part);
            }
        }

        return [.. Chains(kept).Select(SpanOf)];
    }

    private static bool Holds(Stretch stretch, double frame) => frame >= stretch.Start && frame <= stretch.End;

    private bool IsCopy(Stretch stretch) => stretch.Share >= LeastShare && Math.Min(stretch.Frames, stretch.Mirrored.Frames) >= _shortestFrames;

    /// <summary>Music repeats itself, so a copy also fits at other places. Those count only where they explain more of either track.</summary>
    private Stretch? NewPartOf(Stretch stretch, List<Stretch> kept)
    {
        List<Stretch> inFirst = kept.FindAll(other => other.Overlap(stretch) > 0);
        List<Stretch> inSecond = kept.ConvertAll(other => other.Mirrored).FindAll(other => other.Overlap(stretch.Mirrored) > 0);
        bool IsNew(int frame) =>
            !inFirst.Exists(other => Holds(other, frame)) || !inSecond.Exists(other => Holds(other, stretch.Alignment.ReferenceFrame(frame)));

        int[] fresh = [.. Enumerable.Range((int)stretch.Start, (int)stretch.Frames + 1).Where(IsNew)];
        return fresh.Length >= Math.Max(1, _shortestFrames) ? stretch with { Start = fresh[0], End = fresh[^1] } : null;
    }

    /// <summary>Groups the stretches that carry on from each other in both tracks.</summary>
    private List<List<Stretch>> Chains(List<Stretch> kept)
    {
        var chains = new List<List<Stretch>>();
        foreach (Stretch stretch in kept.OrderBy(stretch => stretch.Start).ThenBy(stretch => stretch.Alignment.Offset))
        {
            bool LeadsToIt(List<Stretch> chain) =>
                stretch.Start - chain[^1].End < LongestBreakSeconds * cqt.FramesPerSecond() && stretch.End > chain[^1].End && chain[^1].AgreesAt(stretch.Start, stretch);

            if (chains.Find(LeadsToIt) is { } chain)
            {
                chain.Add(stretch);
            }
            else
            {
                chains.Add([stretch]);
            }
        }

        return chains;
    }

    // The alignments lay the first track on the second, and a span says how the second differs from the first.
    private SharedSpan SpanOf(List<Stretch> chain)
    {
        double start = Snapped(chain[0].Start, Math.Max(0, chain[0].Alignment.QueryFrame(0)));
        double end = Snapped(chain[^1].End, Math.Min(firstFrames, chain[^1].Alignment.QueryFrame(secondFrames)));
        Alignment main = chain.MaxBy(stretch => stretch.Frames)!.Alignment;
        return new SharedSpan(
            FirstStart: Units.Time(start, cqt),
            FirstEnd: Units.Time(end, cqt),
            SecondStart: Units.Time(Math.Max(0, chain[0].Alignment.ReferenceFrame(start)), cqt),
            SecondEnd: Units.Time(chain[^1].Alignment.ReferenceFrame(end), cqt),
            Tempo: Math.Round(1 / main.Tempo, 3),
            Pitch: 0.0 - Units.Semitones(main, cqt));
    }

    private double Snapped(double frame, double edge) => Math.Abs(frame - edge) < EdgeSeconds * cqt.FramesPerSecond() ? edge : frame;
}
