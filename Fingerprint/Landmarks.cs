using System.Runtime.InteropServices;
using Afp.Dsp;

namespace Afp.Fingerprint;

/// <summary>A reference's quads, made from its stored peaks alone.</summary>
internal static class Landmarks
{
    // A held note is a row of peaks in one bin; only its best is a landmark.
    private const int ApartFrames = 6;
    private const int ApartBins = 2;

    public static List<Quad> Quads(ReadOnlySpan<Peak> peaks, int quadsPerSecond)
    {
        ReadOnlySpan<Peak> marks = CollectionsMarshal.AsSpan(Distinct(peaks));
        using var ranks = new Pooled<int>(marks.Length);
        PeakPicker.Rank(marks, ranks.Span);
        Span<Peak> best = stackalloc Peak[3];
        var quads = new List<Quad>(marks.Length);
        for (int i = 0; i < marks.Length; i++)
        {
            if (ranks.Span[i] < quadsPerSecond && StrongestInZone(marks[(i + 1)..], marks[i], QuadKey.NearestFrames, QuadKey.FarthestFrames, best) is >= 2 and int count)
            {
                quads.Add(new Quad(marks[i], best[0], best[1], count == 3 ? best[2] : null));
            }
        }

        return quads;
    }

    /// <summary>Fills <paramref name="best"/>, strongest first, from the peaks that follow the root. Returns how many it found.</summary>
    public static int StrongestInZone<T>(ReadOnlySpan<T> following, T root, int nearestFrames, int farthestFrames, Span<T> best)
        where T : struct, IRankedPoint
    {
        int count = 0;
        foreach (T peak in following)
        {
            if (peak.Frame > root.Frame + farthestFrames)
            {
                break;
            }

            if (peak.Frame < root.Frame + nearestFrames || Math.Abs(peak.Bin - root.Bin) > QuadKey.ZoneBins || (count == best.Length && peak.Merit <= best[^1].Merit))
            {
                continue;
            }

            int at = count < best.Length ? count++ : count - 1;
            for (; at > 0 && best[at - 1].Merit < peak.Merit; at--)
            {
                best[at] = best[at - 1];
            }

            best[at] = peak;
        }

        return count;
    }

    /// <summary>The peaks that no close neighbour outweighs.</summary>
    public static List<Peak> Distinct(ReadOnlySpan<Peak> peaks)
    {
        var marks = new List<Peak>(peaks.Length);
        for (int i = 0, from = 0; i < peaks.Length; i++)
        {
            Peak peak = peaks[i];
            while (peaks[from].Frame < peak.Frame - ApartFrames)
            {
                from++;
            }

            bool beaten = false;
            for (int other = from; other < peaks.Length && peaks[other].Frame <= peak.Frame + ApartFrames; other++)
            {
                beaten |= (Math.Abs(peaks[other].Bin - peak.Bin) <= ApartBins) & (other < i ? peaks[other].Weight >= peak.Weight : peaks[other].Weight > peak.Weight);
            }

            if (!beaten)
            {
                marks.Add(peak);
            }
        }

        return marks;
    }
}
