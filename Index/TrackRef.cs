namespace Afp.Storage;

/// <summary>What the index knows of a track: its id, the group of blobs that holds its peaks, and its length.</summary>
internal sealed record TrackRef(ulong Id, long PeakGroup, int Frames)
{
    /// <summary>Over 48 hours at the usual frame rate, and well inside one segment's time line.</summary>
    public const int MostFrames = 1 << 26;

    public int ChunkCount => (Frames / PeakChunk.Frames) + 1;

    public static TrackRef Read(BinaryReader reader)
    {
        var track = new TrackRef(reader.ReadUInt64(), reader.ReadInt64(), reader.ReadInt32());
        return track.Frames is >= 0 and <= MostFrames ? track : throw new FormatException();
    }

    public BlobKey[] PeakKeys() => BlobKey.Range(PeakGroup, 0, ChunkCount);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id);
        writer.Write(PeakGroup);
        writer.Write(Frames);
    }
}
