using System.Numerics.Tensors;

namespace Afp.Fingerprint;

/// <summary>Cuts a reference's peaks, which are in order of time, and lays them on a query.</summary>
internal static class PeakLists
{
    /// <summary>The peaks from frame <paramref name="start"/> up to <paramref name="end"/>.</summary>
    public static ReadOnlySpan<Peak> Between(this ReadOnlySpan<Peak> peaks, double start, double end) =>
        peaks[~peaks.BinarySearch(new Before(start))..~peaks.BinarySearch(new Before(Math.Max(start, end)))];

    /// <summary>The peaks on a query's own frames and bins, less those that fall outside it.</summary>
    public static IEnumerable<Peak> OnQuery(this IEnumerable<Peak> peaks, Alignment alignment, int frames, int bins) => peaks
        .Select(peak => peak with { Frame = (int)Math.Round(alignment.QueryFrame(peak.Frame)), Bin = peak.Bin + alignment.BinShift })
        .Where(peak => (uint)peak.Frame < frames && (uint)peak.Bin < bins);

    /// <summary>Where the peaks fit a stretch of the map best, as they slide over it from an alignment at which all lie before it.</summary>
    public static ScoredAlignment Slide(this List<Peak> peaks, ScoreMap map, Alignment earliest, (int Start, int End) stretch)
    {
        int DelayIntoStretch(Peak peak) => stretch.Start - (int)Math.Round(earliest.QueryFrame(peak.Frame));

        int frames = stretch.End - stretch.Start;
        float[] evidence = new float[(peaks.Count > 0 ? DelayIntoStretch(peaks[0]) : 0) + frames];
        float[] squaredWeights = new float[evidence.Length];
        foreach (Peak peak in peaks.Where(peak => (uint)(peak.Bin + earliest.BinShift) < map.Bins))
        {
            ReadOnlySpan<float> row = map.Values.Slice(map.IndexOf(stretch.Start, peak.Bin + earliest.BinShift), frames);
            Span<float> sums = evidence.AsSpan(DelayIntoStretch(peak), frames);
            TensorPrimitives.MultiplyAdd(row, peak.Weight, sums, sums);
            Span<float> weights = squaredWeights.AsSpan(DelayIntoStretch(peak), frames);
            TensorPrimitives.Add(weights, peak.Weight * peak.Weight, weights);
        }

        double ScoreAt(int delay) => PeakScorer.Score(evidence[delay], squaredWeights[delay]);
        int best = Enumerable.Range(0, evidence.Length).MaxBy(ScoreAt);
        return new ScoredAlignment(earliest.From(-best), (float)ScoreAt(best));
    }

    /// <summary>Lies just before a frame, and so equals no peak.</summary>
    private readonly struct Before(double frame) : IComparable<Peak>
    {
        public int CompareTo(Peak other) => frame <= other.Frame ? -1 : 1;
    }
}
