using System.Runtime.InteropServices;
using Afp.Fingerprint;

namespace Afp.Evaluation.Metrics;

/// <summary>Answers whether a set has a peak within one bin and one frame of a place.</summary>
internal sealed class PeakSet(IEnumerable<Peak> peaks)
{
    private readonly HashSet<(int Frame, int Bin)> _cells = [.. peaks.Select(peak => (peak.Frame, peak.Bin))];

    public bool IsNear(Peak peak)
    {
        for (int i = 0; i < 9; i++)
        {
            if (_cells.Contains((peak.Frame + (i / 3) - 1, peak.Bin + (i % 3) - 1)))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>The share of the found peaks that are true, and the share of the true peaks that are found.</summary>
internal readonly record struct PeakScore(Share Precision, Share Recall)
{
    public double F1 => Precision.Value + Recall.Value == 0 ? 0 : 2 * Precision.Value * Recall.Value / (Precision.Value + Recall.Value);

    public static PeakScore Of(IReadOnlyList<Peak> clean, IReadOnlyList<Peak> found) => new(Share.Of(found, new PeakSet(clean).IsNear), Share.Of(clean, new PeakSet(found).IsNear));

    public static PeakScore Sum(IEnumerable<PeakScore> scores) => scores.Aggregate(default(PeakScore), (sum, score) => new(sum.Precision + score.Precision, sum.Recall + score.Recall));
}

/// <summary>Of the clean quads: those whose every peak is found, and those with the root and two partners, which is enough for a look-up.</summary>
internal readonly record struct QuadSurvival(Share Whole, Share Findable)
{
    public static QuadSurvival Of(List<Peak> clean, IReadOnlyList<Peak> found, int quadsPerSecond)
    {
        var set = new PeakSet(found);
        List<Quad> quads = Landmarks.Quads(CollectionsMarshal.AsSpan(clean), quadsPerSecond);
        int Partners(Quad quad) => !set.IsNear(quad.Root) ? 0 : new[] { quad.First, quad.Second, quad.Third }.Count(peak => peak is { } partner && set.IsNear(partner));
        return new(Share.Of(quads, quad => Partners(quad) == (quad.Third is null ? 2 : 3)), Share.Of(quads, quad => Partners(quad) >= 2));
    }
}
