using Afp.Fingerprint.Sketching;

namespace Afp.Storage.Parts.Sketches;

/// <summary>Some hours of one segment's tracks, whose sketches are read together and fit the processor's second cache.</summary>
/// <param name="Segment">Where they are.</param>
/// <param name="Indexes">Their places in its table, in order.</param>
internal sealed record TrackBatch(Segment Segment, List<int> Indexes)
{
    private const int MostFrames = 1 << 20;

    /// <summary>All live tracks, or those that a filter lets through.</summary>
    public static IEnumerable<TrackBatch> AllOf(SegmentView view, Func<TrackRef, bool>? filter = null)
    {
        var indexes = new List<int>();
        long frames = 0;
        foreach ((int index, TrackRef track) in view.Segment.Table.Tracks.Index())
        {
            if (view.IsLive(track) && (filter is null || filter(track)))
            {
                indexes.Add(index);
                frames += track.Frames;
            }

            if (frames >= MostFrames)
            {
                yield return new TrackBatch(view.Segment, indexes);
                (indexes, frames) = ([], 0);
            }
        }

        if (indexes.Count > 0)
        {
            yield return new TrackBatch(view.Segment, indexes);
        }
    }

    public TrackRef TrackAt(int index) => Segment.Table.Tracks[index];

    public List<NoteRange> WholeRanges(Sketch sketch) => Indexes.ConvertAll(index => new NoteRange(index, 0, sketch.Bytes(TrackAt(index).Frames)));
}
