using System.Collections.Immutable;
using Afp.Fingerprint;
using Afp.Storage.Stores;

namespace Afp.Storage;

/// <summary>A track as it is stored. Format 2 adds its other fields after those of format 1, so one catalogue can hold records of both.</summary>
internal sealed record TrackRecord(TrackRef Ref, Track Track)
{
    /// <summary>How its peaks were picked and weighted.</summary>
    public int PeakScheme { get; init; } = PeakStages.Scheme;

    /// <summary>Every file that is known to hold this audio.</summary>
    public IReadOnlyList<TrackFile> Files { get; init; } = [new(Track.Path)];

    /// <summary>The tags that the user gave, as against those of any file.</summary>
    public ImmutableSortedDictionary<string, string> GivenTags { get; init; } = TagSets.Empty;

    public static TrackRecord? Parse(ulong id, byte[]? value) => Sealed.Read(value, (long)id, reader =>
    {
        TrackRecord record = ReadFormat1(reader);
        bool hasMore = reader.BaseStream.Position < reader.BaseStream.Length;
        return hasMore ? record.ReadRest(reader) : record;
    });

    public static TrackRecord Read(BinaryReader reader, int format) => format == 1 ? ReadFormat1(reader) : ReadFormat1(reader).ReadRest(reader);

    public void Write(BinaryWriter writer)
    {
        Ref.Write(writer);
        writer.Write(Track.Path);
        writer.Write(Track.Title);
        writer.Write(Track.Artist ?? "");
        writer.Write(Track.Duration.Ticks);

        writer.Write((byte)PeakScheme);
        TagSets.Write(writer, GivenTags);
        writer.Write(Files.Count);
        foreach (TrackFile file in Files)
        {
            file.Write(writer);
        }
    }

    public TrackEntry ToEntry() => new(Ref.Id, Sealed.Write((long)Ref.Id, Write));

    public bool IsSameAs(TrackRecord other) => ToEntry().Value.AsSpan().SequenceEqual(other.ToEntry().Value);

    private static TrackRecord ReadFormat1(BinaryReader reader)
    {
        TrackRef reference = TrackRef.Read(reader);
        string path = reader.ReadString();
        string title = reader.ReadString();
        string artist = reader.ReadString();
        TimeSpan duration = TimeSpan.FromTicks(reader.ReadInt64());
        var track = new Track(TrackIds.Format(reference.Id), path, title, artist.Length > 0 ? artist : null, duration);
        return new TrackRecord(reference, track) { PeakScheme = 1 };
    }

    private TrackRecord ReadRest(BinaryReader reader) => this with
    {
        PeakScheme = reader.ReadByte(),
        GivenTags = TagSets.Read(reader),
        Files = reader.ReadList(TrackFile.Read),
    };
}
