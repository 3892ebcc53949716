namespace Afp.Storage;

/// <summary>A track as it is stored. Format 2 adds its other fields after those of format 1, so one catalogue can hold records of both.</summary>
internal sealed record TrackRecord(TrackRef Ref, Track Track)
{
    // The imported path is stored as a file of this size.
    private const long ImportedBytes = -3;

    /// <summary>How its peaks were picked and weighted.</summary>
    public int PeakScheme { get; init; } = PeakStages.Scheme;

    /// <summary>Every file that is known to hold this audio, and then the streams. The first gives the track its path.</summary>
    public IReadOnlyList<TrackFile> Files { get => field ?? [TrackFile.StandingFor(Track)]; init; }

    /// <summary>The path that an import brought it under, until an ingest finds its audio there. So long, no file here is its source.</summary>
    public string? ImportedPath { get; init; }

    /// <summary>Whether files on this machine are all that it came from, so that it may go when they do.</summary>
    public bool CameOnlyFromFiles => ImportedPath is null && Files.All(file => file.IsOnDisk);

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

        List<TrackFile> files = [.. Files];
        if (ImportedPath is not null)
        {
            files.Add(new TrackFile(ImportedPath, ImportedBytes));
        }

        // Former tags are stored as those of a file with no path.
        if (!FormerTags.IsEmpty)
        {
            files.Add(new TrackFile("") { Tags = FormerTags });
        }

        writer.Write(files.Count);
        foreach (TrackFile file in files)
        {
            file.Write(writer);
        }
    }

    /// <summary>The same, with its track's paths and tags brought up to date.</summary>
    public TrackRecord Described()
    {
        return this with { Track = Track with { Paths = ShownPaths(), Tags = Tags.RemoveRange([TagSets.Title, TagSets.Artist]) } };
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

    // A stream's name stands in only while no file is known.
    private string[] ShownPaths()
    {
        if (Files is [TrackFile only])
        {
            return [only.Path];
        }

        return [.. Files.Where(file => file.IsOnDisk == Files[0].IsOnDisk).Select(file => file.Path).Distinct()];
    }

    private TrackRecord ReadRest(BinaryReader reader)
    {
        int peakScheme = reader.ReadByte();
        TagSet givenTags = StoredTags.Read(reader);
        List<TrackFile> files = reader.ReadList(TrackFile.Read);
        TrackFile? former = TakeLast(files, file => file is { Path: "", Bytes: TrackFile.Unknown } && Track.Path.Length > 0);
        TrackFile? imported = TakeLast(files, file => file.Bytes == ImportedBytes);

        // Release 2 gave a stream an unknown size. Of real files, only those from format 1 have that.
        for (int i = 0; peakScheme > 1 && i < files.Count; i++)
        {
            files[i] = files[i].Bytes == TrackFile.Unknown ? files[i] with { Bytes = TrackFile.Streamed } : files[i];
        }

        TrackRecord record = this with
        {
            PeakScheme = peakScheme,
            GivenTags = givenTags,
            Files = files,
            ImportedPath = imported?.Path,
            FormerTags = former?.Tags ?? TagSets.Empty,
        };
        return record.Described();
    }

    private static TrackFile? TakeLast(List<TrackFile> files, Predicate<TrackFile> isWanted)
    {
        if (files is not [.., TrackFile last] || !isWanted(last))
        {
            return null;
        }

        files.RemoveAt(files.Count - 1);
        return last;
    }
}
