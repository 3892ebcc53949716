namespace Afp.Audio.Lists;

/// <summary>What a cue sheet says of one of its tracks.</summary>
/// <param name="Tags">Its tags, and the album's.</param>
/// <param name="Parts">All the parts into which the sheet cuts its file.</param>
internal sealed record SheetEntry(TagSet Tags, IReadOnlyList<FilePart> Parts)
{
    /// <summary>Whether its letters are sure to be the right ones.</summary>
    public bool IsUnicode { get; init; }
}

/// <summary>Finds a cue sheet's audio and cuts it up. A track runs to the start of the next in the same file, so a gap belongs to the track before it.</summary>
internal static class CueSheet
{
    private const int LargestMegabytes = 1;
    private const int DiscSampleRate = 44100;

    public static bool HasSheetExtension(string path) => Path.GetExtension(path).Equals(".cue", StringComparison.OrdinalIgnoreCase);

    public static List<InputFile> Read(string path)
    {
        byte[] bytes = TextFile.Read(path, "cue sheet", LargestMegabytes);
        Encoding encoding = Charsets.EncodingOf(bytes);
        string text = encoding.GetString(bytes).TrimEnd('\0');
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InvalidDataException("the cue sheet is not text; save it as UTF-8");
        }

        IGrouping<CueFile, CueTrack>[] files = [.. CueParser.Parse(text).GroupBy(track => track.File!).Where(file => file.Any(track => track.IsAudio))];
        bool isUnicode = encoding is UTF8Encoding or UnicodeEncoding;
        var inputs = new List<InputFile>();
        foreach (IGrouping<CueFile, CueTrack> file in files)
        {
            // An album in one file is often renamed, together with its sheet.
            string? audioPath = Locate(file.Key.Name, path, encoding) ?? (files.Length == 1 ? FindNamesake(path) : null);
            inputs.AddRange(audioPath is null
                ? [new InputFile(path, $"its file '{TagSets.Tidy(file.Key.Name)}' is not there")]
                : Cut(audioPath, [.. file]).Select(input => input with { Raw = DiscImageFormat(file.Key, audioPath), Sheet = input.Sheet! with { IsUnicode = isUnicode } }));
        }

        return inputs;
    }

    /// <summary>An input for each of a file's audio tracks.</summary>
    public static IEnumerable<InputFile> Cut(string audioPath, IReadOnlyList<CueTrack> tracks)
    {
        FilePart[] parts = [.. tracks.Select((track, index) => new FilePart(Start: track.Start, End: tracks.ElementAtOrDefault(index + 1)?.Start))];
        foreach ((CueTrack track, FilePart part) in tracks.Zip(parts).Where(pair => pair.First.IsAudio))
        {
            // Otherwise untitled parts would all be called after their file.
            string? standInTitle = part.IsCut ? $"{Path.GetFileNameWithoutExtension(audioPath)} {track.Number:00}" : null;
            TagSet implied = TagSets.Found((TagSets.Title, standInTitle), (TagSets.TrackNumber, $"{track.Number}"));
            yield return new InputFile(audioPath) { Part = part, Sheet = new SheetEntry(implied.SetItems(track.Tags), parts) };
        }
    }

    // The image of a disc is bare samples. Some sheets go on saying BINARY once it has been compressed.
    private static RawPcmFormat? DiscImageFormat(CueFile file, string audioPath)
    {
        bool isImage = file.Kind is "BINARY" or "MOTOROLA" && !AudioFiles.HasAudioExtension(audioPath);
        return isImage ? new RawPcmFormat(file.Kind == "BINARY" ? "s16le" : "s16be", DiscSampleRate, Channels: 2) : null;
    }

    /// <summary>A sheet often names the WAV that was ripped, on the ripper's machine, and lies beside what that was then turned into.</summary>
    private static string? Locate(string name, string sheetPath, Encoding encoding)
    {
        string named = PathList.Locate(name, sheetPath, encoding);
        if (Disk.Exists(named) && !Disk.IsFolder(named))
        {
            return named;
        }

        string folder = Path.GetDirectoryName(sheetPath) ?? "";
        string slashed = name.Replace('\\', '/');
        string fileName = Path.GetFileName(slashed);
        return FindLike(Path.Combine(folder, Path.GetDirectoryName(slashed) ?? ""), fileName) ?? FindLike(folder, fileName);
    }

    // The sheet of Album.flac is Album.flac.cue, or Album.cue.
    private static string? FindNamesake(string sheetPath)
    {
        string folder = Path.GetDirectoryName(sheetPath) ?? "";
        string stem = Path.GetFileNameWithoutExtension(sheetPath);
        return FindLike(folder, AudioFiles.HasAudioExtension(stem) ? stem : Path.GetFileName(sheetPath));
    }

    /// <summary>The file of that name in any letter case, or else audio that differs in its extension too.</summary>
    private static string? FindLike(string folder, string fileName)
    {
        string listed = folder.Length > 0 ? folder : ".";
        if (!Disk.IsFolder(listed))
        {
            return null;
        }

        bool IsSame(string other) => other.Equals(fileName, StringComparison.OrdinalIgnoreCase) && !HasSheetExtension(other);
        bool HasStem(string other) =>
            AudioFiles.HasAudioExtension(other) && Path.GetFileNameWithoutExtension(other).Equals(Path.GetFileNameWithoutExtension(fileName), StringComparison.OrdinalIgnoreCase);

        string[] names = [.. Disk.List(listed).Where(entry => !entry.IsFolder).Select(entry => entry.Name).Order(StringComparer.Ordinal)];
        return (Array.Find(names, IsSame) ?? Array.Find(names, HasStem)) is { } found ? Path.Join(folder, found) : null;
    }
}
