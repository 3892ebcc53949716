using Afp.Recognition.Output;

namespace Afp.Broadcast.Reports;

/// <summary>Shows what was played: totals, and on a page a timeline too.</summary>
internal static class PlayReport
{
    // More would make a page that browsers are slow to draw.
    private const int MostDrawnPlays = 100_000;

    public static TextTable Table(IReadOnlyList<PlayTotal> totals, PlayGrouping by)
    {
        string[] If(PlayGrouping grouping, params string[] cells) => by.HasFlag(grouping) ? cells : [];
        string[] Row(PlayTotal total) =>
        [
            .. If(PlayGrouping.Day, total.Day?.ToString("O", null) ?? "no date"),
            .. If(PlayGrouping.Source, total.Source ?? "unnamed"),
            .. total.Track is { } track ? [Wording.Name(track), Wording.Tags(track)] : Array.Empty<string>(),
            $"{total.Plays:N0}", $"{total.Duration.TotalSeconds:N1}",
        ];

        string[] names = [.. If(PlayGrouping.Day, "Day"), .. If(PlayGrouping.Source, "Source"), .. If(PlayGrouping.Track, "Track", "Tags")];
        return new TextTable([.. names, "Plays", "Seconds"], names.Length, [.. totals.Select(Row)]).WithoutEmptyColumn("Tags");
    }

    public static byte[] Page(PlayLog log, PlayGrouping by, TimeZoneInfo zone)
    {
        var page = new HtmlPage("What was played");
        double hours = log.Totals(PlayGrouping.None).Sum(total => total.Duration.TotalHours);
        string counts = $"{Wording.Count(log.Plays.Count, "play")} of {Wording.Count(log.Totals().Count, "track")}";
        page.Paragraph($"{counts}, {Wording.Clock(TimeSpan.FromHours(hours))} in all. Days and times of day are in {zone.Id}.");
        page.Heading("Totals");
        page.Table(Table(log.Totals(by, zone), by));
        page.Heading("Timeline");
        if (log.Plays.Count > MostDrawnPlays)
        {
            page.Paragraph($"Only the last {MostDrawnPlays:N0} plays are drawn.");
        }

        foreach (Lane lane in Lanes(log.Plays.TakeLast(MostDrawnPlays), zone))
        {
            page.Drawing(lane.ToSvg(), lane.Name);
        }

        return page.ToBytes();
    }

    /// <summary>One for each source and day. Those of one day share their scale, so that stations can be compared.</summary>
    private static IEnumerable<Lane> Lanes(IEnumerable<Occurrence> plays, TimeZoneInfo zone)
    {
        DateTime? Local(Occurrence play) => play.StartTime is { } time ? TimeZoneInfo.ConvertTime(time, zone).DateTime : null;
        Bar BarOf(Occurrence play) => new(Local(play)?.TimeOfDay ?? play.Start, play.End!.Value - play.Start, Wording.Name(play.Match.Track), play.Match.Track.Id);

        foreach (IGrouping<DateTime?, Occurrence> day in plays.GroupBy(play => Local(play)?.Date).OrderBy(day => day.Key))
        {
            Bar[] all = [.. day.Select(BarOf)];
            foreach (IGrouping<string, Occurrence> source in day.GroupBy(play => play.Source ?? "unnamed").OrderBy(source => source.Key, StringComparer.Ordinal))
            {
                Bar[] bars = [.. source.Select(BarOf).OrderBy(bar => bar.Start)];
                yield return day.Key is { } date
                    ? new Lane($"{date:yyyy-MM-dd}, {source.Key}", all.Min(bar => bar.Start), all.Max(bar => bar.End), bars)
                    : new Lane(source.Key, TimeSpan.Zero, bars.Max(bar => bar.End), bars);
            }
        }
    }
}
