using Afp.Storage.Parts.Postings;

namespace Afp.Storage.Segments;

/// <summary>Which of a segment's blobs a part has.</summary>
internal sealed record PartExtent(int First, int Count);

/// <summary>A segment's tracks, and where its parts lie, by the names of their kinds.</summary>
internal sealed record SegmentContents(TrackTable Table, IReadOnlyDictionary<string, PartExtent> Parts)
{
    /// <summary>Null unless the value is this segment's table.</summary>
    public static SegmentContents? Parse(byte[]? value, SegmentInfo info) => Sealed.Read(value, info.Salt, reader =>
    {
        var table = new TrackTable(reader.ReadList(TrackRef.Read));
        var parts = new Dictionary<string, PartExtent> { [PostingsKind.Instance.Name] = new(0, info.PageCount) };
        for (long first = info.PageCount + 1; reader.BaseStream.Position < reader.BaseStream.Length;)
        {
            string name = reader.ReadString();
            int count = reader.ReadInt32();
            if (count < 0 || first + count > 1 << BlobKey.IndexBits)
            {
                return null;
            }

            parts.Add(name, new PartExtent((int)first, count));
            first += count;
        }

        bool isAsListed = table.Positions == info.Positions && table.Tracks.Count == info.TrackCount;
        bool hasDistinctTracks = table.Tracks.DistinctBy(track => track.PeakGroup).Count() == info.TrackCount;
        return isAsListed && hasDistinctTracks ? new SegmentContents(table, parts) : null;
    });

    /// <summary>The manifest says where the postings lie. Any other parts follow the tracks, where an afp that does not know them does not look.</summary>
    public byte[] ToBytes(long salt) => Sealed.Write(salt, writer =>
    {
        writer.Write(Table.Tracks.Count);
        foreach (TrackRef track in Table.Tracks)
        {
            track.Write(writer);
        }

        foreach ((string name, PartExtent extent) in Parts.OrderBy(part => part.Value.First).Skip(1))
        {
            writer.Write(name);
            writer.Write(extent.Count);
        }
    });
}
