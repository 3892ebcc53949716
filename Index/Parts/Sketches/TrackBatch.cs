using Afp.Fingerprint.Sketching;
using Afp.Storage.Writing;

namespace Afp.Storage.Parts.Sketches;

/// <summary>Some hours of one segment's tracks, whose sketches are read together and fit the processor's second cache.</summary>
/// <param name="Segment">Where they are.</param>
/// <param name="Indexes">Their places in its table, in order.</param>
internal sealed record TrackBatch(Segment Segment, List<int> Indexes)
{
    /// <summary>All live tracks, or those that a filter lets through.</summary>
    public static IEnumerable<TrackBatch> AllOf(SegmentView view, Func<TrackRef, bool>? filter = null)
    {
        IReadOnlyList<TrackRef> tracks = view.Segment.Table.Tracks;
        bool IsWanted(int index) => view.IsLive(tracks[index]) && (filter is null || filter(tracks[index]));

        IEnumerable<int> wanted = Enumerable.Range(0, tracks.Count).Where(IsWanted);
        return Batches.Of(wanted, index => tracks[index]).Select(indexes => new TrackBatch(view.Segment, indexes));
    }

    public TrackRef TrackAt(int index) => Segment.Table.Tracks[index];

    public List<NoteRange> WholeRanges(Sketch sketch) => Indexes.ConvertAll(index => new NoteRange(index, 0, sketch.Bytes(TrackAt(index).Frames)));
}
