using Afp.Storage.Stores;

namespace Afp.Storage;

/// <summary>What the index knows of a track: its id, the group of blobs that holds its peaks, and its length.</summary>
internal sealed record TrackRef(ulong Id, long PeakGroup, int Frames)
{
    /// <summary>Over 48 hours at the usual frame rate, and well inside one segment's time line.</summary>
    public const int MostFrames = 1 << 26;

    public int ChunkCount => (Frames / PeakChunk.Frames) + 1;

    public static TrackRef Read(BinaryReader reader) =>
        new TrackRef(reader.ReadUInt64(), reader.ReadInt64(), reader.ReadInt32()) is { Frames: >= 0 and <= MostFrames } track ? track : throw new FormatException();

    public BlobKey[] PeakKeys() => BlobKey.Range(PeakGroup, 0, ChunkCount);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id);
        writer.Write(PeakGroup);
        writer.Write(Frames);
    }
}

/// <summary>A track as it is stored.</summary>
internal sealed record TrackRecord(TrackRef Ref, Track Track)
{
    public static TrackRecord? Parse(ulong id, byte[]? value) => Sealed.Read(value, (long)id, Read);

    public static TrackRecord Read(BinaryReader reader)
    {
        TrackRef track = TrackRef.Read(reader);
        (string path, string title, string artist, long ticks) = (reader.ReadString(), reader.ReadString(), reader.ReadString(), reader.ReadInt64());
        return new(track, new Track(TrackIds.Format(track.Id), path, title, artist.Length > 0 ? artist : null, TimeSpan.FromTicks(ticks)));
    }

    public void Write(BinaryWriter writer)
    {
        Ref.Write(writer);
        writer.Write(Track.Path);
        writer.Write(Track.Title);
        writer.Write(Track.Artist ?? "");
        writer.Write(Track.Duration.Ticks);
    }

    public TrackEntry ToEntry() => new(Ref.Id, Sealed.Write((long)Ref.Id, Write));
}
