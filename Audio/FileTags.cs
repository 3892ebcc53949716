using Afp.Audio.Compressed;

namespace Afp.Audio;

/// <summary>Reads the tags of a file whose decoder does not. It moves the stream.</summary>
internal static class FileTags
{
    public static AudioTags Read(Stream stream)
    {
        if (!stream.CanSeek)
        {
            return AudioTags.None;
        }

        try
        {
            stream.Position = 0;
            using var container = new LibavContainer(stream);
            return container.Tags;
        }
        catch (UnknownFormatException)
        {
            return AudioTags.None;
        }
    }
}
