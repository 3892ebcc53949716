namespace Afp.Audio.Lists;

/// <summary>Reads .m3u and .txt lists of files, as players and editors save them.</summary>
internal static class PathList
{
    private const int LargestMegabytes = 512;

    public static bool HasListExtension(string path) => Path.GetExtension(path).ToUpperInvariant() is ".M3U" or ".M3U8" or ".TXT";

    public static List<string> Read(string path)
    {
        byte[] bytes = TextFile.Read(path, "list", LargestMegabytes);
        Encoding encoding = Charsets.EncodingOf(bytes);
        using var reader = new StreamReader(new MemoryStream(bytes), encoding);
        string folder = Path.GetDirectoryName(path) ?? "";
        var lines = new List<string>();
        while (reader.ReadLine() is { } line)
        {
            if (line.Contains('\0', StringComparison.Ordinal))
            {
                throw new InvalidDataException("the list is not text; save it as UTF-8");
            }

            if (lines.Count == AudioLimits.MostListEntries)
            {
                throw new InvalidDataException($"the list has more than the limit of {AudioLimits.MostListEntries:N0} lines");
            }

            lines.Add(TextFile.Clean(line));
        }

        return [.. lines.Where(line => line.Length > 0 && (line[0] != '#' || File.Exists(Path.Combine(folder, line)))).Select(line => Locate(line, path, encoding))];
    }

    /// <summary>A relative entry is taken from the list's folder or, if it exists only there, from the working folder.</summary>
    public static string Locate(string entry, string listPath, Encoding encoding)
    {
        string folder = Path.GetDirectoryName(listPath) ?? "";
        string bare = entry is ['"', .. var quoted, '"'] ? quoted : entry;
        if (bare.StartsWith("file:", StringComparison.OrdinalIgnoreCase) && Uri.TryCreate(bare, UriKind.Absolute, out Uri? uri) && !uri.IsUnc)
        {
            return uri.LocalPath;
        }

        // The file's name may be in the same old encoding as the list.
        string slashed = bare.Replace('\\', '/');
        string[] spellings = [bare, entry, slashed, LegacyPath.Spell(encoding.GetBytes(slashed))];
        string[] readings = [.. spellings.Distinct().Select(spelling => Path.Combine(folder, spelling)), bare];
        string found = readings.FirstOrDefault(Disk.Exists) ?? (Disk.IsUrl(bare) ? bare : readings[0]);
        return found == AudioFiles.StandardInput ? Path.Join(".", found) : found;
    }
}
