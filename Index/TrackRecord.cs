using Afp.Common;
using Afp.Fingerprint;
using Afp.Storage.Stores;

namespace Afp.Storage;

/// <summary>A track as it is stored. Format 2 adds its other fields after those of format 1, so one catalogue can hold records of both.</summary>
internal sealed record TrackRecord(TrackRef Ref, Track Track)
{
    /// <summary>How its peaks were picked and weighted.</summary>
    public int PeakScheme { get; init; } = PeakStages.Scheme;

    /// <summary>Every file that is known to hold this audio. The first gives the track its path.</summary>
    public IReadOnlyList<TrackFile> Files { get => field ?? [TrackFile.StandingFor(Track)]; init; }

    /// <summary>The tags that the user gave, as against those of any file. An empty one hides a file's.</summary>
    public TagSet GivenTags { get; init; } = TagSets.Empty;

    /// <summary>Tags that its files once had, and that none has now.</summary>
    public TagSet FormerTags { get; init; } = TagSets.Empty;

    /// <summary>Each tag from the first file that has it, or else as it was last seen.</summary>
    public TagSet FileTags =>
        Files is [TrackFile only] && FormerTags.IsEmpty ? only.Tags : Files.Reverse().Aggregate(FormerTags, (tags, file) => tags.SetItems(file.Tags));

    /// <summary>The tags that count, with the title and the artist.</summary>
    public TagSet Tags => FileTags.SetItems(GivenTags).RemoveRange(GivenTags.Where(given => given.Value.Length == 0).Select(given => given.Key));

    /// <summary>The paths of its files; or with none, the path that it shows.</summary>
    public IReadOnlyList<string> KnownPaths => Files.Count > 0 ? Track.Paths : [Track.Path];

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
        StoredTags.Write(writer, GivenTags);

        // Former tags are stored as those of a file with no path.
        IReadOnlyList<TrackFile> files = FormerTags.IsEmpty ? Files : [.. Files, new TrackFile("") { Tags = FormerTags }];
        writer.Write(files.Count);
        foreach (TrackFile file in files)
        {
            file.Write(writer);
        }
    }

    /// <summary>The same, with its track's paths and tags brought up to date.</summary>
    public TrackRecord Described()
    {
        string[] paths = Files is [TrackFile only] ? [only.Path] : [.. Files.Select(file => file.Path).Distinct()];
        return this with { Track = Track with { Paths = paths, Tags = Tags.RemoveRange([TagSets.Title, TagSets.Artist]) } };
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

    private TrackRecord ReadRest(BinaryReader reader)
    {
        int peakScheme = reader.ReadByte();
        TagSet givenTags = StoredTags.Read(reader);
        List<TrackFile> files = reader.ReadList(TrackFile.Read);
        TrackFile? former = files is [.., { Path: "" } last] && Track.Path.Length > 0 ? last : null;
        TrackRecord record = this with
        {
            PeakScheme = peakScheme,
            GivenTags = givenTags,
            Files = former is null ? files : files[..^1],
            FormerTags = former?.Tags ?? TagSets.Empty,
        };
        return record.Described();
    }
}
