using Afp.Audio.Compressed;

namespace Afp.Audio;

/// <summary>Reads the tags of a file whose decoder does not.</summary>
internal static class TagReader
{
    public static AudioTags Read(Stream seekable, string? path)
    {
        if (!Libav.IsAvailable)
        {
            return path is null ? AudioTags.None : ReadWithTagLib(path);
        }

        try
        {
            using var container = new LibavContainer(seekable);
            return container.Tags;
        }
        catch (UnknownFormatException)
        {
            return AudioTags.None;
        }
    }

    public static AudioTags ReadWithTagLib(string path)
    {
        try
        {
            using TagLib.File file = TagLib.File.Create(path, TagLib.ReadStyle.None);
            return AudioTags.Of(file.Tag.Title, file.Tag.JoinedPerformers);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // TagLib throws many types for damaged tags, and the audio is still good.
            return AudioTags.None;
        }
    }
}
