namespace Afp.Recognition.Duplicates;

/// <summary>Turns the stretches that were found for a pair, from either side and at every repeat, into its spans.</summary>
internal sealed class SpanChoice(int firstFrames, int secondFrames, CqtSettings cqt)
{
    // A span must add this much to the others, or else this share of the shorter track.
    private const double ShortestSeconds = 0.8;
    private const double ShortestShare = 0.7;

    // A repeat is the same audio, and not the same tune played again, if it has this much of the first place's share.
    private const double RepeatShare = 0.82;

    // Peaks are few in a lead-in or a fade, and differ where a track was cut.
    private const double EdgeSeconds = 0.5;

    // Damage, or a tape's wavering, breaks a span for less than this.
    private const double LongestBreakSeconds = 1.5;

    // A room delays peaks against the direct sound by less than this.
    private const double RoomDelayFrames = 4;

    private readonly double _shortestFrames = Math.Min(ShortestSeconds * cqt.FramesPerSecond(), ShortestShare * Math.Min(firstFrames, secondFrames));

    /// <summary>In the order of the first track, which the stretches must be counted in.</summary>
    public List<SharedSpan> Choose(IEnumerable<Stretch> stretches)
    {
        var kept = new List<Stretch>();
        foreach (Stretch stretch in stretches.OrderByDescending(stretch => (stretch.Proof, stretch.SharedPeaks * stretch.Share)))
        {
            kept.AddRange(NewPartsOf(stretch, kept));
        }

        return [.. Chains(kept).Select(SpanOf)];
    }

    /// <summary>
    /// Music repeats itself, so a copy also fits at other places. Such a place counts where it explains more of both
    /// tracks, or more of one and is as good a copy as the place that it repeats.
    /// </summary>
    private List<Stretch> NewPartsOf(Stretch stretch, List<Stretch> kept)
    {
        List<Stretch> inFirst = kept.FindAll(other => other.Overlap(stretch) > 0);
        List<Stretch> inSecond = kept.ConvertAll(other => other.Mirrored).FindAll(other => other.Overlap(stretch.Mirrored) > 0);
        bool IsAsGoodAs(Stretch repeated) => stretch.Proof == repeated.Proof && stretch.Proof != Proof.Score && stretch.Share >= RepeatShare * repeated.Share;
        bool IsNew(int frame) => (inFirst.Find(other => other.Holds(frame)), inSecond.Find(other => other.Holds(stretch.Alignment.ReferenceFrame(frame)))) switch
        {
            (null, null) => true,
            (null, { } repeated) => IsAsGoodAs(repeated),
            ({ } repeated, null) => IsAsGoodAs(repeated),
            _ => false,
        };

        var parts = new List<Stretch>();
        int start = (int)stretch.Start;
        for (int frame = start; frame <= stretch.End + 1; frame++)
        {
            if (frame > stretch.End || !IsNew(frame))
            {
                parts.Add(stretch with { Start = start, End = frame - 1 });
                start = frame + 1;
            }
        }

        return parts.FindAll(part => part.Frames >= _shortestFrames);
    }

    /// <summary>Groups the stretches that carry on from each other in both tracks.</summary>
    private List<List<Stretch>> Chains(List<Stretch> kept)
    {
        var chains = new List<List<Stretch>>();
        foreach (Stretch stretch in kept.OrderBy(stretch => stretch.Start).ThenBy(stretch => stretch.Alignment.Offset))
        {
            // Peaks are too coarse to show a slip, and must not join the waves on its two sides.
            bool HasNoSlip(List<Stretch> chain) => chain.FindLast(earlier => earlier.Proof > Proof.Peaks) is not { } waves || waves.AgreesAt(stretch.Start, stretch);
            bool LeadsToIt(List<Stretch> chain) =>
                stretch.Start - chain[^1].End < Math.Max(LongestBreakSeconds * cqt.FramesPerSecond(), stretch.BridgedFrames)
                && stretch.End > chain[^1].End && chain[^1].AgreesAt(stretch.Start, stretch)
                && (stretch.Proof <= Proof.Peaks || HasNoSlip(chain));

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
        Alignment main = LineOf(chain);
        return new SharedSpan(
            FirstStart: Units.Time(start, cqt),
            FirstEnd: Units.Time(end, cqt),
            SecondStart: Units.Time(Math.Max(0, chain[0].Alignment.ReferenceFrame(start)), cqt),
            SecondEnd: Units.Time(chain[^1].Alignment.ReferenceFrame(end), cqt),
            Tempo: Math.Round(1 / main.Tempo, 3),
            Pitch: 0.0 - Units.Semitones(main, cqt))
        {
            Lag = TimeSpan.FromSeconds(main.Offset / cqt.FramesPerSecond()),
            Drift = main.Tempo - 1,
        };
    }

    /// <summary>That of waves, if one holds all along the chain; or that of a stretch which is most of it; or else from its first to its last.</summary>
    private static Alignment LineOf(List<Stretch> chain)
    {
        static double There(Stretch stretch) => stretch.Alignment.ReferenceFrame(stretch.Middle);
        bool Holds(Stretch main) => chain.TrueForAll(other => Math.Abs(main.Alignment.ReferenceFrame(other.Middle) - There(other)) < RoomDelayFrames);

        if (chain.Where(stretch => stretch.Proof > Proof.Peaks && Holds(stretch)).MaxBy(stretch => stretch.Frames) is { } exact)
        {
            return exact.Alignment;
        }

        Stretch longest = chain.MaxBy(stretch => stretch.Frames)!;
        if (2 * longest.Frames >= chain[^1].End - chain[0].Start)
        {
            return longest.Alignment;
        }

        double tempo = (There(chain[^1]) - There(chain[0])) / (chain[^1].Middle - chain[0].Middle);
        return longest.Alignment.AtTempo(tempo, longest.Middle);
    }

    private double Snapped(double frame, double edge) => Math.Abs(frame - edge) < EdgeSeconds * cqt.FramesPerSecond() ? edge : frame;
}
