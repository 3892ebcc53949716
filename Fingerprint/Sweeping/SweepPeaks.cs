namespace Afp.Fingerprint.Sweeping;

/// <summary>
/// A track as the sweep reads it: its strongest peaks without their weights, at two bytes each. Time is in columns of
/// four frames, and the peaks are indexed by groups of columns.
/// </summary>
internal sealed class SweepPeaks
{
    public const int ColumnFrames = 4;
    public const int GroupColumns = 32;
    public const int GroupFrames = GroupColumns * ColumnFrames;

    /// <summary>About 31 a second. With more the sweep would cost more, and the weak ones add as much luck as evidence.</summary>
    public const int MostPerGroup = 64;

    // A peak's bin in the high byte, and its column within its group in the low one.
    private readonly ushort[] _peaks;
    private readonly int[] _groupStarts;

    private SweepPeaks(ushort[] peaks, int[] groupStarts, CoarsePeaks coarse)
    {
        _peaks = peaks;
        _groupStarts = groupStarts;
        Coarse = coarse;
    }

    /// <summary>The same track, far coarser.</summary>
    public CoarsePeaks Coarse { get; }

    public int Count => _groupStarts[^1];

    public int Groups => _groupStarts.Length - 1;

    public static int BinOf(ushort peak) => peak >> 8;

    /// <summary>Counted from the start of its group.</summary>
    public static int ColumnOf(ushort peak) => peak & byte.MaxValue;

    /// <summary>How many peaks come before a group. It may lie beyond either end.</summary>
    public int Before(int group) => _groupStarts[Math.Clamp(group, 0, Groups)];

    /// <summary>The same for a column, taking a group's peaks to be spread evenly.</summary>
    public float BeforeColumn(int column)
    {
        int intoGroup = column & (GroupColumns - 1);
        int group = (column - intoGroup) / GroupColumns;
        float share = intoGroup / (float)GroupColumns;
        return float.Lerp(Before(group), Before(group + 1), share);
    }

    public ReadOnlySpan<ushort> Of(int group) => _peaks.AsSpan(_groupStarts[group].._groupStarts[group + 1]);

    /// <summary>Takes a track's peaks a group at a time.</summary>
    internal sealed class Builder
    {
        private readonly List<ushort> _peaks = [];
        private readonly List<int> _groupStarts = [0];
        private readonly CoarsePeaks.Builder _coarse = new();

        public static uint Pack(int frame, int bin, int weightCode) => (uint)((weightCode << 16) | (bin << 8) | (frame % GroupFrames / ColumnFrames));

        /// <summary>Keeps the strongest of the next group's peaks, each made by <see cref="Pack"/> and in order of time. Of equal ones, the earliest.</summary>
        public void AddGroup(ReadOnlySpan<uint> packed)
        {
            Span<int> counts = stackalloc int[PeakWeights.Count];
            foreach (uint peak in packed)
            {
                counts[(int)(peak >> 16)]++;
            }

            int weakestCode = PeakWeights.Count - 1;
            int room = MostPerGroup;
            while (weakestCode > 0 && counts[weakestCode] <= room)
            {
                room -= counts[weakestCode];
                weakestCode--;
            }

            // Without branches, since each choice is a coin toss.
            Span<ushort> kept = stackalloc ushort[MostPerGroup + 1];
            int count = 0;
            foreach (uint peak in packed)
            {
                int code = (int)(peak >> 16);
                int takesRoom = (code == weakestCode) & (room > 0) ? 1 : 0;
                kept[count] = (ushort)peak;
                count += (code > weakestCode ? 1 : 0) + takesRoom;
                room -= takesRoom;
            }

            _peaks.AddRange(kept[..count]);
            _groupStarts.Add(_peaks.Count);
            AddToCoarse(packed);
        }

        public SweepPeaks Finish() => new([.. _peaks], [.. _groupStarts], _coarse.Finish());

        private void AddToCoarse(ReadOnlySpan<uint> packed)
        {
            const int StepColumns = CoarsePeaks.ColumnFrames / ColumnFrames;
            int next = 0;
            for (int end = StepColumns; end <= GroupColumns; end += StepColumns)
            {
                for (; next < packed.Length && ColumnOf((ushort)packed[next]) < end; next++)
                {
                    _coarse.Add((byte)BinOf((ushort)packed[next]), PeakWeights.Value((int)(packed[next] >> 16)));
                }

                _coarse.EndColumn();
            }
        }
    }
}
