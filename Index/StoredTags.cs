namespace Afp.Storage;

/// <summary>Tags as they are stored: a count, then names and values in the order of the names.</summary>
internal static class StoredTags
{
    private static readonly string[] UsualNames = [TagSets.Title, TagSets.Artist, TagSets.Album, TagSets.Isrc, TagSets.Genre, TagSets.Year, TagSets.TrackNumber];

    public static TagSet Read(BinaryReader reader)
    {
        TagSet.Builder tags = TagSets.Empty.ToBuilder();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            tags[Shared(reader.ReadString())] = reader.ReadString();
        }

        return tags.ToImmutable();
    }

    public static void Write(BinaryWriter writer, TagSet tags)
    {
        writer.Write(tags.Count);
        foreach ((string name, string value) in tags)
        {
            writer.Write(name);
            writer.Write(value);
        }
    }

    // Otherwise a listing would hold each of them once for every track.
    private static string Shared(string name) => Array.IndexOf(UsualNames, name) is >= 0 and int index ? UsualNames[index] : name;
}
