using System.Collections.Immutable;

namespace Afp.Storage;

/// <summary>Tags as they are stored: names and values, in the order of the names.</summary>
internal static class TagSets
{
    public const string Title = "title";
    public const string Artist = "artist";

    public static ImmutableSortedDictionary<string, string> Empty { get; } = ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal);

    public static ImmutableSortedDictionary<string, string> Of(string? title, string? artist)
    {
        ImmutableSortedDictionary<string, string> tags = title is null ? Empty : Empty.Add(Title, title);
        return artist is null ? tags : tags.Add(Artist, artist);
    }

    public static ImmutableSortedDictionary<string, string> Read(BinaryReader reader)
    {
        ImmutableSortedDictionary<string, string> tags = Empty;
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            tags = tags.SetItem(reader.ReadString(), reader.ReadString());
        }

        return tags;
    }

    public static void Write(BinaryWriter writer, ImmutableSortedDictionary<string, string> tags)
    {
        writer.Write(tags.Count);
        foreach ((string name, string value) in tags)
        {
            writer.Write(name);
            writer.Write(value);
        }
    }
}
