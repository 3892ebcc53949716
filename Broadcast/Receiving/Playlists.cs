using System.Text.RegularExpressions;
using Afp.Audio.Lists;

namespace Afp.Broadcast.Receiving;

/// <summary>The URLs that a source, or a station's .m3u or .pls file, stands for.</summary>
internal static partial class Playlists
{
    private const int LargestFileMegabytes = 1;

    /// <summary>None for a source that is to be read as a file. <paramref name="name"/> is what a message calls it.</summary>
    public static List<Uri> LinksOf(string source, string name)
    {
        if (Web.LooksLikeUrl(source))
        {
            return [Web.Resolve(source) ?? throw new AudioException(name, "this is not a valid http or https URL")];
        }

        if (HostAndPort().IsMatch(source) && !Disk.Exists(source))
        {
            throw new AudioException(name, "no such file; a URL must begin with http:// or https://");
        }

        bool isPlaylist = Path.GetExtension(source).ToUpperInvariant() is ".M3U" or ".M3U8" or ".PLS";
        if (!isPlaylist || Disk.StampOf(source) is not { Bytes: > 0 and <= LargestFileMegabytes << 20 })
        {
            return [];
        }

        try
        {
            return LinksIn(Charsets.Decode(TextFile.Read(source, "playlist", LargestFileMegabytes)), page: null);
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw AudioException.From(source, failure);
        }
    }

    /// <summary>Entries that are not http or https, such as files, are left out. Relative ones start from <paramref name="page"/>.</summary>
    public static List<Uri> LinksIn(string playlist, Uri? page)
    {
        string[] lines = [.. LinesOf(playlist)];
        IEnumerable<string> entries = lines.Contains("[playlist]", StringComparer.OrdinalIgnoreCase)
            ? lines.Select(line => PlsEntry().Match(line)).Where(entry => entry.Success).Select(entry => entry.Groups[1].Value)
            : lines.Where(line => line[0] != '#');
        return [.. entries.Select(entry => Web.Resolve(entry, page)).OfType<Uri>()];
    }

    public static IEnumerable<string> LinesOf(string text) => text.Split('\r', '\n').Select(TextFile.Clean).Where(line => line.Length > 0);

    [GeneratedRegex(@"^(www\.|[\w.-]+:\d+(/|$))")]
    private static partial Regex HostAndPort();

    [GeneratedRegex(@"^File\d+\s*=\s*(.+)", RegexOptions.IgnoreCase)]
    private static partial Regex PlsEntry();
}
