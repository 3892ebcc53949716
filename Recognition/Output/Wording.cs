namespace Afp.Recognition.Output;

/// <summary>Times, counts and tracks as people read them, in the terminal or on a page.</summary>
internal static class Wording
{
    public static string Clock(TimeSpan time)
    {
        TimeSpan tenths = TimeSpan.FromMilliseconds(100 * (long)Math.Round(Math.Abs(time.TotalSeconds) * 10));
        string minutes = tenths.TotalHours >= 1 ? $"{(long)tenths.TotalHours}:{tenths.Minutes:00}" : tenths.Minutes.ToString(CultureInfo.InvariantCulture);
        return $"{(time < TimeSpan.Zero && tenths > TimeSpan.Zero ? "-" : "")}{minutes}:{tenths.Seconds:00}.{tenths.Milliseconds / 100}";
    }

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A further count at the end of a sentence, unless it is 0.</summary>
    public static string Also(int count, string what) => count > 0 ? $"; {count:N0} {what}" : "";

    public static string Name(Track track) => track.Artist is null ? track.Title : $"{track.Artist} – {track.Title}";

    public static string Tags(Track track) => string.Join("; ", track.Tags.Select(tag => $"{tag.Key}={tag.Value}"));
}
