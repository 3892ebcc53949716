using Afp.Storage.Parts.Postings;

namespace Afp.Storage.Segments;

/// <summary>What the manifest says of a segment. Its blobs are the pages of its postings, the table of its contents, and then any other parts.</summary>
/// <param name="Group">The group of its blobs.</param>
/// <param name="Salt">Seeds its checksums, and tells it from a segment of the same number in a catalogue made anew.</param>
/// <param name="PageBits">How many bits of a key choose the page.</param>
/// <param name="Positions">The length of its time line.</param>
/// <param name="Postings">How many postings it holds.</param>
/// <param name="TrackCount">How many tracks it was written with.</param>
/// <param name="TrackFrames">Their total length.</param>
internal sealed record SegmentInfo(long Group, long Salt, int PageBits, int Positions, long Postings, int TrackCount, long TrackFrames)
{
    public const int MostPositions = 1 << Posting.PositionBits;

    /// <summary>The peak groups of tracks that were removed since. Their postings are ignored, and dropped by the next merge.</summary>
    public IReadOnlyList<long> Removed { get; init; } = [];

    public long RemovedFrames { get; init; }

    public int PageCount => 1 << PageBits;

    public PageLayout Layout => new(PageBits, Positions);

    public BlobKey TableKey => new(Group, PageCount);

    public static SegmentInfo Read(BinaryReader reader)
    {
        var info = new SegmentInfo(
            Group: reader.ReadInt64(), Salt: reader.ReadInt64(), PageBits: reader.ReadByte(), Positions: reader.ReadInt32(),
            Postings: reader.ReadInt64(), TrackCount: reader.ReadInt32(), TrackFrames: reader.ReadInt64())
        {
            RemovedFrames = reader.ReadInt64(),
            Removed = reader.ReadList(list => list.ReadInt64()),
        };
        return info.IsPossible() ? info : throw new FormatException();
    }

    public SegmentInfo Without(IEnumerable<TrackRef> tracks)
    {
        TrackRef[] gone = [.. tracks];
        long goneFrames = gone.Sum(track => (long)track.Frames);
        return this with { Removed = [.. Removed, .. gone.Select(track => track.PeakGroup)], RemovedFrames = RemovedFrames + goneFrames };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Group);
        writer.Write(Salt);
        writer.Write((byte)PageBits);
        writer.Write(Positions);
        writer.Write(Postings);
        writer.Write(TrackCount);
        writer.Write(TrackFrames);
        writer.Write(RemovedFrames);
        writer.Write(Removed.Count);
        foreach (long group in Removed)
        {
            writer.Write(group);
        }
    }

    private bool IsPossible()
    {
        bool hasShape = PageBits < BlobKey.IndexBits && Positions is > 0 and <= MostPositions && Layout.IsPossible;
        bool hasCounts = Postings >= 0 && Postings <= (long)Positions * byte.MaxValue && TrackCount >= Removed.Count && TrackCount <= Positions;
        return hasShape && hasCounts && RemovedFrames >= 0 && RemovedFrames <= TrackFrames && TrackFrames <= Positions;
    }
}
