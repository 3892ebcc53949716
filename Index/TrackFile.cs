namespace Afp.Storage;

/// <summary>A file that held a track's audio when it was last read, or a stream that brought it.</summary>
/// <param name="Path">Its absolute path, or the name given with a stream.</param>
/// <param name="Bytes">Its size then; <see cref="Unknown"/> in format 1, and <see cref="Streamed"/> for a stream.</param>
/// <param name="Signature">A hash of when it had last been written and of a few of its bytes; or <see cref="Unknown"/>.</param>
internal sealed record TrackFile(string Path, long Bytes = TrackFile.Unknown, long Signature = TrackFile.Unknown)
{
    public const long Unknown = -1;
    public const long Streamed = -2;

    // The part is stored among the tags, under a name that no tag can have.
    private const string PartTag = "=part";

    /// <summary>The file's own tags. Each copy keeps its own, so that an untagged one takes nothing from the others.</summary>
    public TagSet Tags { get; init; } = TagSets.Empty;

    /// <summary>Which of its audio is the track. One file may hold several tracks.</summary>
    public FilePart Part { get; init; }

    /// <summary>False for a stream, whatever its name looks like, and for a path of another kind of system.</summary>
    public bool IsOnDisk => Bytes != Streamed && System.IO.Path.IsPathRooted(Path);

    public static TrackFile OfStream(string name) => new(name, Streamed);

    /// <summary>For a track of which nothing else is known. A title that is only the file's name is no tag.</summary>
    public static TrackFile StandingFor(Track track)
    {
        bool isTagged = track.Artist is not null || track.Title != System.IO.Path.GetFileNameWithoutExtension(track.Path);
        return new TrackFile(track.Path) { Tags = TagSets.Found((TagSets.Title, isTagged ? track.Title : null), (TagSets.Artist, track.Artist)) };
    }

    public static TrackFile Read(BinaryReader reader)
    {
        var file = new TrackFile(reader.ReadString(), reader.ReadInt64(), reader.ReadInt64()) { Tags = StoredTags.Read(reader) };
        return file.Tags.TryGetValue(PartTag, out string? part) ? file with { Tags = file.Tags.Remove(PartTag), Part = ParsePart(part) } : file;
    }

    /// <summary>Whether both are the same part of the file at one path.</summary>
    public bool IsAt(TrackFile other) => Path == other.Path && Part == other.Part;

    /// <summary>If too little is known of either, neither this holds nor <see cref="HasChangedIn"/>.</summary>
    public bool IsUnchangedIn(TrackFile now) => Signature != Unknown && (Bytes, Signature) == (now.Bytes, now.Signature);

    public bool HasChangedIn(TrackFile now) => Bytes != Unknown && (Bytes != now.Bytes || (now.Signature != Unknown && Signature != now.Signature));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.Write(Bytes);
        writer.Write(Signature);
        StoredTags.Write(writer, Part == default ? Tags : Tags.Add(PartTag, $"{Part.Stream},{Part.Start.Ticks},{Part.End?.Ticks}"));
    }

    private static FilePart ParsePart(string text)
    {
        static long? Number(string digits) => long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;

        if (Array.ConvertAll(text.Split(','), Number) is not [null or <= int.MaxValue, long start, _] numbers)
        {
            throw new FormatException();
        }

        return new FilePart((int?)numbers[0], new TimeSpan(start), numbers[2] is long end ? new TimeSpan(end) : null);
    }
}
