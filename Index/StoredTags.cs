using Afp.Common;

namespace Afp.Storage;

/// <summary>Tags as they are stored: a count, then names and values in the order of the names.</summary>
internal static class StoredTags
{
    public static TagSet Read(BinaryReader reader)
    {
        TagSet tags = TagSets.Empty;
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            tags = tags.SetItem(reader.ReadString(), reader.ReadString());
        }

        return tags;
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
}
