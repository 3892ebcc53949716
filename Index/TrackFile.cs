using System.Collections.Immutable;

namespace Afp.Storage;

/// <summary>A file that held a track's audio when it was last read.</summary>
/// <param name="Path">Its absolute path, or the name given with a stream.</param>
/// <param name="Bytes">Its size then; <see cref="Unknown"/> for a stream, and in format 1.</param>
/// <param name="Signature">A hash of when it had last been written and of a few of its bytes; or <see cref="Unknown"/>.</param>
internal sealed record TrackFile(string Path, long Bytes = TrackFile.Unknown, long Signature = TrackFile.Unknown)
{
    public const long Unknown = -1;

    /// <summary>The file's own tags. Each copy keeps its own, so that an untagged one takes nothing from the others.</summary>
    public ImmutableSortedDictionary<string, string> Tags { get; init; } = TagSets.Empty;

    /// <summary>For a track of which nothing else is known. A title that is only the file's name is no tag.</summary>
    public static TrackFile StandingFor(Track track)
    {
        bool isTagged = track.Artist is not null || track.Title != System.IO.Path.GetFileNameWithoutExtension(track.Path);
        return new TrackFile(track.Path) { Tags = TagSets.Of(isTagged ? track.Title : null, track.Artist) };
    }

    public static TrackFile Read(BinaryReader reader) => new(reader.ReadString(), reader.ReadInt64(), reader.ReadInt64()) { Tags = TagSets.Read(reader) };

    /// <summary>If too little is known of either, neither this holds nor <see cref="HasChangedIn"/>.</summary>
    public bool IsUnchangedIn(TrackFile now) => Signature != Unknown && (Bytes, Signature) == (now.Bytes, now.Signature);

    public bool HasChangedIn(TrackFile now) => Bytes != Unknown && (Bytes != now.Bytes || (now.Signature != Unknown && Signature != now.Signature));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Path);
        writer.Write(Bytes);
        writer.Write(Signature);
        TagSets.Write(writer, Tags);
    }
}
