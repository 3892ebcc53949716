namespace Afp.Recognition.Duplicates;

/// <summary>Cuts lists of peaks, which are in order of time.</summary>
internal static class PeakLists
{
    /// <summary>The peaks from frame <paramref name="start"/> up to <paramref name="end"/>.</summary>
    public static ReadOnlySpan<Peak> Between(this ReadOnlySpan<Peak> peaks, double start, double end) =>
        peaks[~peaks.BinarySearch(new Before(start))..~peaks.BinarySearch(new Before(Math.Max(start, end)))];

    /// <summary>Lies just before a frame, and so equals no peak.</summary>
    private readonly struct Before(double frame) : IComparable<Peak>
    {
        public int CompareTo(Peak other) => frame <= other.Frame ? -1 : 1;
    }
}
