namespace Afp.Recognition.Duplicates;

/// <summary>Two tracks' peaks laid over each other: which of them coincide, and the stretches in which enough do.</summary>
internal sealed class Agreement
{
    // A re-encode moves a peak by a frame, and a track that starts between two frames by half of one more.
    private const double ReachFrames = 1.6;

    // A stretch ends once its surplus has fallen by this many peaks, which takes about a second of other sound.
    private const double GreatestFall = 35;

    // Fewer are one chord.
    private const int LeastSharedPeaks = 24;

    private readonly List<Mark> _marks = [];
    private readonly Alignment _alignment;

    /// <summary>Compares the frames from <paramref name="start"/> to <paramref name="end"/> of our track with the other's peaks under them.</summary>
    public Agreement(ReadOnlySpan<Peak> ours, ReadOnlySpan<Peak> theirs, Alignment alignment, double start, double end)
    {
        _alignment = alignment;
        bool[] isTaken = new bool[theirs.Length];
        int next = 0;
        foreach (Peak peak in ours.Between(start, end))
        {
            // Their peaks that are now out of reach have found no partner.
            for (; next < theirs.Length && theirs[next].Frame < alignment.ReferenceFrame(peak.Frame) - ReachFrames; next++)
            {
                MarkIfLeft(theirs[next], isTaken[next]);
            }

            _marks.Add(MarkOf(peak, theirs[next..], isTaken.AsSpan(next)));
        }

        for (; next < theirs.Length; next++)
        {
            MarkIfLeft(theirs[next], isTaken[next]);
        }
    }

    private enum Side
    {
        Ours,
        Theirs,
        Both,
    }

    /// <summary>What share of all the peaks coincide.</summary>
    public double Share => ShareOf(_marks);

    /// <summary>
    /// Every run of peaks that pays for itself, in order, with the alignment that fits it best. A peak earns 1 by
    /// coinciding, and costs <paramref name="price"/> either way.
    /// </summary>
    public IEnumerable<Stretch> Stretches(double price)
    {
        int first = 0;
        while (first < _marks.Count)
        {
            (int last, int sharedPeaks) = RunFrom(first, price);
            if (sharedPeaks >= LeastSharedPeaks)
            {
                yield return StretchOf(_marks.GetRange(first, last - first + 1));
            }

            first = last + 1;
        }
    }

    // Of the geometric mean, since a track from an older catalogue has fewer peaks.
    private static double ShareOf(List<Mark> marks)
    {
        double meanPeaks = Math.Sqrt((double)marks.Count(mark => mark.Side != Side.Theirs) * marks.Count(mark => mark.Side != Side.Ours));
        return marks.Count(mark => mark.Side == Side.Both) / Math.Max(1, meanPeaks);
    }

    private (int Last, int SharedPeaks) RunFrom(int first, double price)
    {
        ReadOnlySpan<Mark> marks = CollectionsMarshal.AsSpan(_marks);
        (int Last, int SharedPeaks) best = (first, 0);
        double bestSurplus = 0;
        double surplus = 0;
        int sharedPeaks = 0;
        for (int i = first; i < marks.Length; i++)
        {
            bool isShared = marks[i].Side == Side.Both;
            sharedPeaks += isShared ? 1 : 0;
            surplus += isShared ? 2 * (1 - price) : -price;
            if (surplus > bestSurplus)
            {
                best = (i, sharedPeaks);
                bestSurplus = surplus;
            }

            if (surplus <= 0 || surplus < bestSurplus - GreatestFall)
            {
                break;
            }
        }

        return best;
    }

    private void MarkIfLeft(Peak theirs, bool isTaken)
    {
        if (!isTaken)
        {
            _marks.Add(new Mark(Side.Theirs, OurFrame: 0, theirs.Frame));
        }
    }

    private Mark MarkOf(Peak peak, ReadOnlySpan<Peak> theirs, Span<bool> isTaken)
    {
        double lastFrame = _alignment.ReferenceFrame(peak.Frame) + ReachFrames;
        for (int i = 0; i < theirs.Length && theirs[i].Frame <= lastFrame; i++)
        {
            // After a shift by an odd number of half bins, a peak may lie in either neighbour.
            bool isSamePitch = Math.Abs((2 * (peak.Bin - theirs[i].Bin)) - _alignment.HalfBins) <= 1;
            if (isSamePitch && !isTaken[i])
            {
                isTaken[i] = true;
                return new Mark(Side.Both, peak.Frame, theirs[i].Frame);
            }
        }

        return new Mark(Side.Ours, peak.Frame, TheirFrame: 0);
    }

    private Stretch StretchOf(List<Mark> run)
    {
        List<Mark> shared = run.FindAll(mark => mark.Side == Side.Both);
        return new Stretch(shared[0].OurFrame, shared[^1].OurFrame, Fit(shared), shared.Count, ShareOf(run));
    }

    // Least squares. A tempo that moves the ends by under a frame is no change.
    private Alignment Fit(List<Mark> shared)
    {
        double ourMean = shared.Average(mark => (double)mark.OurFrame);
        double theirMean = shared.Average(mark => (double)mark.TheirFrame);
        double spread = shared.Sum(mark => Math.Pow(mark.OurFrame - ourMean, 2));
        double tempo = spread > 0 ? shared.Sum(mark => (mark.OurFrame - ourMean) * (mark.TheirFrame - theirMean)) / spread : _alignment.Tempo;
        if (Math.Abs(tempo - 1) * (shared[^1].OurFrame - shared[0].OurFrame) < 1)
        {
            tempo = 1;
        }

        return new Alignment(theirMean - (tempo * ourMean), tempo, _alignment.HalfBins);
    }

    /// <summary>A peak that only one track has, or a pair that coincide.</summary>
    private readonly record struct Mark(Side Side, int OurFrame, int TheirFrame);
}
