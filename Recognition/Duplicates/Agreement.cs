using Afp.Fingerprint;

namespace Afp.Recognition.Duplicates;

/// <summary>Two tracks' peaks laid over each other: which of them coincide, and the stretches in which enough do.</summary>
internal sealed class Agreement
{
    // A re-encode moves a peak by a frame, and a track that starts between two frames by half of one more.
    private const double ReachFrames = 1.6;

    // What each peak costs, as a share of what it earns by coinciding: well above chance, and below the poorest copy.
    private const double Price = 0.2;

    // A stretch ends once its surplus has fallen this far, which takes about a second of other sound.
    private const double GreatestFall = 25;

    private readonly List<Mark> _marks = [];
    private readonly Alignment _alignment;

    /// <summary>Compares the frames from <paramref name="start"/> to <paramref name="end"/> of our track with the other's peaks under them.</summary>
    public Agreement(ReadOnlySpan<Peak> ours, ReadOnlySpan<Peak> theirs, Alignment alignment, double start, double end)
    {
        _alignment = alignment;
        bool[] isTaken = new bool[theirs.Length];
        int first = 0;
        foreach (Peak peak in ours.Between(start, end))
        {
            double theirFrame = alignment.ReferenceFrame(peak.Frame);
            while (first < theirs.Length && theirs[first].Frame < theirFrame - ReachFrames)
            {
                first++;
            }

            _marks.Add(MarkOf(peak, theirs[first..], isTaken.AsSpan(first)));
        }

        for (int i = 0; i < theirs.Length; i++)
        {
            double ourFrame = alignment.QueryFrame(theirs[i].Frame);
            if (!isTaken[i] && ourFrame >= start && ourFrame < end)
            {
                _marks.Add(new Mark(ourFrame, theirs[i].Weight, TheirFrame: null));
            }
        }

        _marks.Sort((one, other) => one.Frame.CompareTo(other.Frame));
    }

    /// <summary>Every run of peaks that pays for itself, in order. Each has the alignment that fits its own peaks best.</summary>
    public IEnumerable<Stretch> Stretches()
    {
        int first = 0;
        while (first < _marks.Count)
        {
            (int last, double surplus) = RunFrom(first);
            if (surplus > 0)
            {
                yield return StretchOf(_marks.GetRange(first, last - first + 1), surplus);
            }

            first = last + 1;
        }
    }

    private (int Last, double Surplus) RunFrom(int first)
    {
        (int Last, double Surplus) best = (first, 0);
        double surplus = 0;
        for (int i = first; i < _marks.Count; i++)
        {
            surplus += _marks[i].SharedWeight - (Price * _marks[i].Weight);
            if (surplus > best.Surplus)
            {
                best = (i, surplus);
            }

            if (surplus <= 0 || surplus < best.Surplus - GreatestFall)
            {
                break;
            }
        }

        return best;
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
                return new Mark(peak.Frame, peak.Weight + theirs[i].Weight, theirs[i].Frame);
            }
        }

        return new Mark(peak.Frame, peak.Weight, TheirFrame: null);
    }

    private Stretch StretchOf(List<Mark> run, double surplus)
    {
        double share = run.Sum(mark => mark.SharedWeight) / run.Sum(mark => mark.Weight);
        return new Stretch(run[0].Frame, run[^1].Frame, Fit(run.FindAll(mark => mark.TheirFrame is not null)), surplus, share);
    }

    // Least squares. A tempo that moves the ends by under a frame is no change.
    private Alignment Fit(List<Mark> shared)
    {
        double ourMean = shared.Average(mark => mark.Frame);
        double theirMean = shared.Average(mark => mark.TheirFrame!.Value);
        double spread = shared.Sum(mark => Math.Pow(mark.Frame - ourMean, 2));
        double tempo = spread > 0 ? shared.Sum(mark => (mark.Frame - ourMean) * (mark.TheirFrame!.Value - theirMean)) / spread : _alignment.Tempo;
        if (Math.Abs(tempo - 1) * (shared[^1].Frame - shared[0].Frame) < 1)
        {
            tempo = 1;
        }

        return new Alignment(theirMean - (tempo * ourMean), tempo, _alignment.HalfBins);
    }

    /// <summary>A peak that only one track has, or a pair that coincide, at a frame of our track.</summary>
    private readonly record struct Mark(double Frame, double Weight, int? TheirFrame)
    {
        public double SharedWeight => TheirFrame is null ? 0 : Weight;
    }
}
