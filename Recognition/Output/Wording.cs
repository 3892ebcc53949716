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

    public static string Name(Track track) => track.Artist is null ? track.Title : $"{track.Artist} – {track.Title}";

    public static string Tags(Track track) => string.Join("; ", track.Tags.Select(tag => $"{tag.Key}={tag.Value}"));
}
