namespace Afp.Recognition.Monitoring;

/// <summary>The peaks of a hypothesis's last minute, at their places in the input, each with the evidence that it found there.</summary>
internal sealed class Support
{
    private const int KeptFrames = 4096;

    private Dictionary<(long Frame, int HalfBin), float> _evidence = [];

    public Support Copy() => new() { _evidence = new(_evidence) };

    /// <summary>Replaces what was known from <paramref name="windowStart"/> on. The alignment counts from there.</summary>
    public void Add(List<Peak> peaks, ScoreMap map, Alignment alignment, long windowStart)
    {
        foreach ((long Frame, int HalfBin) cell in _evidence.Keys.Where(cell => cell.Frame >= windowStart || cell.Frame < windowStart - KeptFrames))
        {
            _evidence.Remove(cell);
        }

        foreach ((int frame, int bin, float weight) in peaks.OnQuery(alignment, map.Frames, map.Bins))
        {
            _evidence[(windowStart + frame, (2 * bin) + alignment.Grid)] = weight * map.Values[map.IndexOf(frame, bin)];
        }
    }

    /// <summary>Between two frames: how many of the peaks the other has too, and how much of the evidence lies on those.</summary>
    public (int Peaks, double EvidenceShare) SharedWith(Support other, long start, long end)
    {
        int sharedPeaks = 0;
        double shared = 0;
        double all = 0;
        foreach (((long frame, int halfBin), float evidence) in _evidence.Where(peak => peak.Key.Frame >= start && peak.Key.Frame < end))
        {
            all += Math.Max(0, evidence);
            if (other.HasPeakNear(frame, halfBin))
            {
                sharedPeaks++;
                shared += Math.Max(0, evidence);
            }
        }

        return (sharedPeaks, all > 0 ? shared / all : 0);
    }

    private bool HasPeakNear(long frame, int halfBin)
    {
        for (long near = frame - 1; near <= frame + 1; near++)
        {
            if (_evidence.ContainsKey((near, halfBin)) || _evidence.ContainsKey((near, halfBin - 1)) || _evidence.ContainsKey((near, halfBin + 1)))
            {
                return true;
            }
        }

        return false;
    }
}
