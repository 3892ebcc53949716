using System.Globalization;
using System.Text.RegularExpressions;
using Afp.Common;

namespace Afp.Audio.Lists;

/// <summary>What a cue sheet says of one of its tracks.</summary>
/// <param name="Tags">Its tags, and the album's.</param>
/// <param name="Parts">All the parts into which the sheet cuts its file.</param>
internal sealed record SheetEntry(TagSet Tags, IReadOnlyList<FilePart> Parts);

/// <summary>Reads a cue sheet. A track runs from its INDEX 01 to the next in the same file, so a gap belongs to the track before it.</summary>
internal sealed partial class CueSheet
{
    private const int LargestMegabytes = 1;
    private const int MostTracks = 999;
    private const int FramesPerSecond = 75;

    private readonly List<Entry> _entries = [];
    private TagSet _albumTags = TagSets.Empty;
    private string? _file;

    public static bool HasSheetExtension(string path) => Path.GetExtension(path).Equals(".cue", StringComparison.OrdinalIgnoreCase);

    public static List<InputFile> Read(string path)
    {
        using StreamReader reader = TextFile.Open(path, "cue sheet", LargestMegabytes);
        var sheet = new CueSheet();
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            try
            {
                sheet.Take(TextFile.Clean(line));
            }
            catch (FormatException failure)
            {
                throw new InvalidDataException($"line {number}: {failure.Message}");
            }
        }

        if (sheet._entries.Find(entry => entry.File is null) is { } unplaced)
        {
            throw new InvalidDataException($"track {unplaced.Number} has no INDEX 01");
        }

        return [.. sheet._entries.GroupBy(entry => entry.File!).SelectMany(file => sheet.TracksOf([.. file], Locate(file.Key, path), path))];
    }

    /// <summary>A sheet often names the WAV that was ripped, and lies beside what that was then turned into.</summary>
    private static string Locate(string name, string sheetPath)
    {
        string named = PathList.Locate(name, sheetPath);
        if (Disk.Exists(named))
        {
            return named;
        }

        string folder = Path.GetDirectoryName(sheetPath) ?? "";
        string stem = Path.GetFileNameWithoutExtension(name.Split('/', '\\')[^1]);
        bool HasStem(string other) =>
            AudioFiles.HasAudioExtension(other) && Path.GetFileNameWithoutExtension(other).Equals(stem, StringComparison.OrdinalIgnoreCase);

        string? found = Disk.List(folder.Length > 0 ? folder : ".").Select(entry => entry.Name).Where(HasStem).Order(StringComparer.Ordinal).FirstOrDefault();
        return found is null ? named : Path.Join(folder, found);
    }

    private static (string Word, string Remainder) FirstWord(string text) =>
        text.Split([' ', '\t'], 2, StringSplitOptions.TrimEntries) is [string word, string rest] ? (word.ToUpperInvariant(), rest) : (text.ToUpperInvariant(), "");

    // The format has no escapes, so quotes between the outer ones are text.
    private static string Unquoted(string text) => text is ['"', .. string inner, '"'] ? inner : text;

    private static TimeSpan TimeOf(string text)
    {
        GroupCollection parts = Time().Match(text).Groups;
        if (!parts[0].Success)
        {
            throw new FormatException("the time is not MINUTES:SECONDS:FRAMES, with seconds to 59 and frames to 74");
        }

        long Number(int group) => long.Parse(parts[group].ValueSpan, CultureInfo.InvariantCulture);
        return TimeSpan.FromSeconds((60 * Number(1)) + Number(2)) + TimeSpan.FromTicks(Number(3) * TimeSpan.TicksPerSecond / FramesPerSecond);
    }

    [GeneratedRegex("^([0-9]{1,5}):([0-5]?[0-9]):([0-6]?[0-9]|7[0-4])$")]
    private static partial Regex Time();

    [GeneratedRegex(@"\s+(WAVE|MP3|AIFF|FLAC|BINARY|MOTOROLA)$|(?<=^"".*"")\s+\w+$", RegexOptions.IgnoreCase)]
    private static partial Regex FileKind();

    private void Take(string line)
    {
        (string command, string rest) = FirstWord(line);
        if (command == "REM")
        {
            (string remark, rest) = FirstWord(rest);
            command = $"REM {remark}";
        }

        switch (command)
        {
            case "FILE":
                _file = Unquoted(FileKind().Replace(rest, ""));
                break;
            case "TRACK":
                BeginTrack(FirstWord(rest));
                break;
            case "INDEX" when FirstWord(rest) is ("01" or "1", string time):
                PlaceTrack(TimeOf(time));
                break;
            case "TITLE":
                Tag(_entries.Count == 0 ? TagSets.Album : TagSets.Title, rest);
                break;
            case "PERFORMER":
                Tag(TagSets.Artist, rest);
                break;
            case "ISRC":
                Tag(TagSets.Isrc, rest);
                break;
            case "REM GENRE":
                Tag(TagSets.Genre, rest);
                break;
            case "REM DATE":
                Tag(TagSets.Year, FileTags.YearOf(Unquoted(rest)) ?? "");
                break;
        }
    }

    private void BeginTrack((string Number, string Kind) track)
    {
        if (!int.TryParse(track.Number, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
        {
            throw new FormatException("the track has no number");
        }

        if (_entries.Count == MostTracks)
        {
            throw new FormatException($"the cue sheet has more than the limit of {MostTracks} tracks");
        }

        bool isAudio = track.Kind.Length == 0 || track.Kind.Equals("AUDIO", StringComparison.OrdinalIgnoreCase);
        _entries.Add(new Entry(number, isAudio));
    }

    // Rippers put a track's gap at the end of one file and its start in the next, so its file is the one named last before this.
    private void PlaceTrack(TimeSpan start)
    {
        if (_entries.Count == 0 || string.IsNullOrWhiteSpace(_file))
        {
            throw new FormatException("INDEX needs a FILE and a TRACK before it");
        }

        if (_entries.SkipLast(1).Any(earlier => earlier.File == _file && earlier.Start >= start))
        {
            throw new FormatException("the track does not start after the one before it");
        }

        _entries[^1] = _entries[^1] with { File = _file, Start = start };
    }

    private void Tag(string name, string text)
    {
        TagSet tag = TagSets.Found((name, Unquoted(text)));
        if (_entries.Count == 0)
        {
            _albumTags = _albumTags.SetItems(tag);
            return;
        }

        _entries[^1] = _entries[^1] with { Tags = _entries[^1].Tags.SetItems(tag) };
    }

    private IEnumerable<InputFile> TracksOf(Entry[] entries, string audioPath, string sheetPath)
    {
        if (!Disk.Exists(audioPath) || Disk.IsFolder(audioPath))
        {
            yield return new InputFile(sheetPath, $"its file '{TagSets.Tidy(entries[0].File)}' is not there");
            yield break;
        }

        FilePart[] parts = [.. entries.Select((entry, index) => new FilePart(Start: entry.Start, End: entries.ElementAtOrDefault(index + 1)?.Start))];
        foreach ((Entry entry, FilePart part) in entries.Zip(parts).Where(pair => pair.First.IsAudio))
        {
            // Otherwise untitled parts would all be called after their file.
            string? standInTitle = part.IsCut ? $"{Path.GetFileNameWithoutExtension(audioPath)} {entry.Number:00}" : null;
            TagSet implied = TagSets.Found((TagSets.Title, standInTitle), (TagSets.TrackNumber, $"{entry.Number}"));
            yield return new InputFile(audioPath) { Part = part, Sheet = new SheetEntry(implied.SetItems(_albumTags).SetItems(entry.Tags), parts) };
        }
    }

    private sealed record Entry(int Number, bool IsAudio)
    {
        public TagSet Tags { get; init; } = TagSets.Empty;

        public string? File { get; init; }

        public TimeSpan Start { get; init; }
    }
}
