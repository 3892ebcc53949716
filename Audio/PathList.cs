using System.Text;

namespace Afp.Audio;

/// <summary>Reads .m3u and .txt lists of files, as players and editors save them.</summary>
internal static class PathList
{
    private const long LargestBytes = 512 << 20;

    public static bool HasListExtension(string path) => Path.GetExtension(path).ToUpperInvariant() is ".M3U" or ".M3U8" or ".TXT";

    /// <summary>Relative entries are taken from the list's folder or, if they exist only there, from the working folder.</summary>
    public static List<string> Read(string path)
    {
        using FileStream file = Disk.OpenRead(path);
        if (!file.CanSeek)
        {
            throw new InvalidDataException("a list must be a file, not a pipe");
        }

        if (file.Length > LargestBytes)
        {
            throw new InvalidDataException($"the list is larger than the limit of {LargestBytes >> 20} MB");
        }

        string folder = Path.GetDirectoryName(path) ?? "";
        using var reader = new StreamReader(file, GuessEncoding(file), detectEncodingFromByteOrderMarks: true);
        var lines = new List<string>();
        while (reader.ReadLine() is { } line)
        {
            if (line.Contains('\0', StringComparison.Ordinal))
            {
                throw new InvalidDataException("the list is not a text file");
            }

            if (lines.Count == AudioLimits.MostListEntries)
            {
                throw new InvalidDataException($"the list has more than the limit of {AudioLimits.MostListEntries:N0} lines");
            }

            lines.Add(line.Trim().Trim('\uFEFF', '\u200B', '\u001A').Trim());
        }

        return [.. lines.Where(line => line.Length > 0 && (line[0] != '#' || File.Exists(Path.Combine(folder, line)))).Select(line => Locate(line, folder))];
    }

    private static string Locate(string entry, string folder)
    {
        string bare = entry is ['"', .. var quoted, '"'] ? quoted : entry;
        if (bare.StartsWith("file:", StringComparison.OrdinalIgnoreCase) && Uri.TryCreate(bare, UriKind.Absolute, out Uri? uri) && !uri.IsUnc)
        {
            return uri.LocalPath;
        }

        string[] readings = [Path.Combine(folder, bare), Path.Combine(folder, entry), Path.Combine(folder, bare.Replace('\\', '/')), bare];
        string found = readings.FirstOrDefault(Disk.Exists) ?? readings[0];
        return found == AudioFiles.StandardInput ? Path.Join(".", found) : found;
    }

    // A byte-order mark overrides this. Text that is not UTF-8 is taken as Windows-1252, the old default of .m3u;
    // a wrong guess gives a name that does not exist, which is reported.
    private static Encoding GuessEncoding(FileStream stream)
    {
        byte[] head = new byte[Math.Min(stream.Length, 4 << 20)];
        stream.ReadExactly(head);
        stream.Position = 0;
        if (head.AsSpan().IndexOf((byte)0) is >= 0 and int zero)
        {
            return zero % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        int whole = head.Length == stream.Length ? head.Length : head.AsSpan().LastIndexOf((byte)'\n') + 1;
        return System.Text.Unicode.Utf8.IsValid(head.AsSpan(0, whole)) ? Encoding.UTF8 : LegacyText.Western;
    }
}
