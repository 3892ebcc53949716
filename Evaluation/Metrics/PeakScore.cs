using Afp.Evaluation.FrontEnds;

namespace Afp.Evaluation.Metrics;

/// <summary>Answers whether a set has a peak within one bin and one frame of a place.</summary>
internal sealed class PeakSet(IEnumerable<Cell> peaks)
{
    private readonly HashSet<Cell> _cells = [.. peaks];

    public bool IsNear(Cell peak)
    {
        for (int i = 0; i < 9; i++)
        {
            if (_cells.Contains(new Cell(peak.Frame + (i / 3) - 1, peak.Bin + (i % 3) - 1)))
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

    public static PeakScore Of(IReadOnlyList<Cell> clean, IReadOnlyList<Cell> found) => new(Share.Of(found, new PeakSet(clean).IsNear), Share.Of(clean, new PeakSet(found).IsNear));

    public static PeakScore Sum(IEnumerable<PeakScore> scores) => scores.Aggregate(default(PeakScore), (sum, score) => new(sum.Precision + score.Precision, sum.Recall + score.Recall));
}

/// <summary>Of the clean quads: those whose every peak is found, and those with the root and two partners, which is enough for a look-up.</summary>
internal readonly record struct QuadSurvival(Share Whole, Share Findable)
{
    public static QuadSurvival Of(List<Peak> clean, IReadOnlyList<Cell> found, int quadsPerSecond)
    {
        var set = new PeakSet(found);
        List<Quad> quads = Landmarks.Quads(CollectionsMarshal.AsSpan(clean), quadsPerSecond);
        bool IsFound(Peak? peak) => peak is { } there && set.IsNear(new Cell(there.Frame, there.Bin));
        int Partners(Quad quad) => IsFound(quad.Root) ? new[] { quad.First, quad.Second, quad.Third }.Count(IsFound) : 0;
        return new(Share.Of(quads, quad => Partners(quad) == (quad.Third is null ? 2 : 3)), Share.Of(quads, quad => Partners(quad) >= 2));
    }
}
