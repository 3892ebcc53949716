namespace Afp.Storage.Segments;

/// <summary>A segment as one manifest sees it: without the tracks removed by then.</summary>
internal sealed record SegmentView(SegmentInfo Info, Segment Segment)
{
    private readonly HashSet<long> _removed = [.. Info.Removed];

    public IEnumerable<TrackRef> LiveTracks => Segment.Table.Tracks.Where(IsLive);

    public bool IsLive(TrackRef track) => !_removed.Contains(track.PeakGroup);
}
