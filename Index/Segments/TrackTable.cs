namespace Afp.Storage.Segments;

/// <summary>The tracks of a segment, laid end to end on its time line.</summary>
internal sealed class TrackTable
{
    /// <summary>
    /// The gap on either side of a track, for queries that run over its ends. Starts are multiples of it too, so
    /// that votes fall into the same cells however tracks are dealt into segments.
    /// </summary>
    public const int MarginFrames = 512;

    private readonly int[] _slots;

    public TrackTable(IReadOnlyList<TrackRef> tracks)
    {
        Tracks = tracks;
        _slots = new int[tracks.Count];
        for (int i = 0; i < tracks.Count; i++)
        {
            _slots[i] = Positions;
            Positions += SlotFrames(tracks[i]);
        }
    }

    public IReadOnlyList<TrackRef> Tracks { get; }

    public int Positions { get; }

    public static int SlotFrames(TrackRef track) => ((track.Frames / MarginFrames) + 3) * MarginFrames;

    /// <summary>The position of a track's first frame.</summary>
    public int Start(int index) => _slots[index] + MarginFrames;

    public int IndexAt(int position)
    {
        int found = Array.BinarySearch(_slots, position);
        return found >= 0 ? found : Math.Max(0, ~found - 1);
    }
}
