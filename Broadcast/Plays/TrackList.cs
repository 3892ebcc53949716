namespace Afp;

/// <summary>Writes the track list of a DJ's set.</summary>
public static class TrackList
{
    private const int FramesPerSecond = 75;

    /// <summary>A cue sheet with a track for each finished occurrence, to be kept beside the recording of that name.</summary>
    public static string ToCueSheet(IEnumerable<Occurrence> occurrences, string fileName)
    {
        string kind = Path.GetExtension(fileName).ToUpperInvariant() switch { ".MP3" => "MP3", ".AIF" or ".AIFF" => "AIFF", _ => "WAVE" };
        var sheet = new StringBuilder();
        sheet.Append(null, $"TITLE {Quoted(Path.GetFileNameWithoutExtension(fileName))}\n");
        sheet.Append(null, $"FILE {Quoted(fileName)} {kind}\n");
        long frame = -1;
        foreach ((int index, Occurrence play) in occurrences.Where(play => play.End is not null).OrderBy(play => play.Start).Index())
        {
            // No two tracks may start at once.
            frame = Math.Max(frame + 1, (long)Math.Round(play.Start.TotalSeconds * FramesPerSecond));
            AppendTrack(sheet, index + 1, play.Match.Track, frame);
        }

        return sheet.ToString();
    }

    private static void AppendTrack(StringBuilder sheet, int number, Track track, long frame)
    {
        sheet.Append(null, $"  TRACK {number:00} AUDIO\n");
        sheet.Append(null, $"    TITLE {Quoted(track.Title)}\n");
        if (track.Artist is not null)
        {
            sheet.Append(null, $"    PERFORMER {Quoted(track.Artist)}\n");
        }

        if (track.Tags.GetValueOrDefault(TagSets.Isrc) is { Length: 12 } isrc && isrc.All(char.IsAsciiLetterOrDigit))
        {
            sheet.Append(null, $"    ISRC {isrc}\n");
        }

        long seconds = frame / FramesPerSecond;
        sheet.Append(null, $"    INDEX 01 {seconds / 60:00}:{seconds % 60:00}:{frame % FramesPerSecond:00}\n");
    }

    // The format has no escapes, so a quote or a line break would end the text and begin a command.
    private static string Quoted(string text)
    {
        static char Harmless(char letter) => letter switch
        {
            '"' => '\'',
            '\u2028' or '\u2029' => ' ',
            _ => char.IsControl(letter) ? ' ' : letter,
        };

        return $"\"{string.Concat(text.Select(Harmless))}\"";
    }
}
