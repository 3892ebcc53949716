using Afp.Broadcast.Plays;

namespace Afp;

/// <summary>What plays are totalled by. Several may be combined.</summary>
[Flags]
public enum PlayGrouping
{
    /// <summary>One total for all.</summary>
    None = 0,

    /// <summary>The track.</summary>
    Track = 1,

    /// <summary>The file or URL.</summary>
    Source = 2,

    /// <summary>The day on which a play begins.</summary>
    Day = 4,
}

/// <summary>The plays of one group. What it is not grouped by is null.</summary>
/// <param name="Track">The track, as it was last described.</param>
/// <param name="Source">The file or URL.</param>
/// <param name="Day">Also null for plays with no time of day, as those in files are.</param>
/// <param name="Plays">How many there were.</param>
/// <param name="Duration">Their length in all.</param>
public sealed record PlayTotal(Track? Track, string? Source, DateOnly? Day, int Plays, TimeSpan Duration);

/// <summary>Collects finished occurrences, each once however often it is given, and totals them.</summary>
/// <param name="where">Only plays of tracks whose tags, as each play has them, meet this. Null for all.</param>
public sealed class PlayLog(TagFilter? where = null)
{
    private const int MostBadLines = 3;

    private readonly HashSet<(string? Source, string Id, TimeSpan Start, TimeSpan? End, DateTimeOffset? StartTime)> _known = [];
    private readonly Dictionary<string, Track> _tracks = [];
    private readonly List<Occurrence> _plays = [];

    /// <summary>In the order in which they were added.</summary>
    public IReadOnlyList<Occurrence> Plays => _plays;

    /// <summary>An announcement, which has no end, is passed over.</summary>
    public void Add(Occurrence occurrence)
    {
        Track track = occurrence.Match.Track;
        bool counts = occurrence.End is not null && where?.Matches(track) != false;
        if (counts && _known.Add((occurrence.Source, track.Id, occurrence.Start, occurrence.End, occurrence.StartTime)))
        {
            _tracks[track.Id] = track;
            _plays.Add(occurrence);
        }
    }

    /// <summary>Adds the lines of <c>afp monitor --json</c>. Returns messages on those that are not such lines, and are left out.</summary>
    /// <param name="lines">The text.</param>
    /// <param name="name">What to call it in messages.</param>
    /// <param name="cancellationToken">Stops reading.</param>
    public IReadOnlyList<string> Read(TextReader lines, string name, CancellationToken cancellationToken = default)
    {
        var problems = new List<string>();
        int badLines = 0;
        for (int number = 1; lines.ReadLine() is { } line; number++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (PlayLine.IsBlank(line))
            {
                continue;
            }

            if (PlayLine.Parse(line) is { } occurrence)
            {
                Add(occurrence);
            }
            else if (++badLines <= MostBadLines)
            {
                problems.Add($"{name}: line {number} is cut off, or is not a line of 'afp monitor --json'");
            }
        }

        if (badLines > MostBadLines)
        {
            return [$"{problems[0]}; nor can {badLines - 1:N0} more be read"];
        }

        return problems;
    }

    /// <summary>How many plays were on air at the same time as another of their track and source, as when two monitors followed one station.</summary>
    public int CountDoubled()
    {
        static bool Coincide(Occurrence earlier, Occurrence later) => later.StartTime - earlier.StartTime < (earlier.End - earlier.Start) / 2;

        return _plays.Where(play => play.StartTime is not null).OrderBy(play => play.StartTime).GroupBy(play => (play.Source, play.Match.Track.Id))
            .Sum(plays => plays.Zip(plays.Skip(1), Coincide).Count(isDoubled => isDoubled));
    }

    /// <summary>Ordered by day, then source, then the most plays first. Days are those of UTC unless a zone is given.</summary>
    public IReadOnlyList<PlayTotal> Totals(PlayGrouping by = PlayGrouping.Track, TimeZoneInfo? zone = null)
    {
        (Track?, string?, DateOnly?) GroupOf(Occurrence play) => (
            by.HasFlag(PlayGrouping.Track) ? _tracks[play.Match.Track.Id] : null,
            by.HasFlag(PlayGrouping.Source) ? play.Source : null,
            by.HasFlag(PlayGrouping.Day) ? DayOf(play, zone ?? TimeZoneInfo.Utc) : null);

        return
        [
            .. _plays.GroupBy(GroupOf, (key, plays) => TotalOf(key, [.. plays]))
                .OrderBy(total => total.Day)
                .ThenBy(total => total.Source, StringComparer.Ordinal)
                .ThenByDescending(total => (total.Plays, total.Duration))
                .ThenBy(total => total.Track?.Id, StringComparer.Ordinal),
        ];
    }

    private static DateOnly? DayOf(Occurrence play, TimeZoneInfo zone) =>
        play.StartTime is { } time ? DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(time, zone).DateTime) : null;

    private static PlayTotal TotalOf((Track? Track, string? Source, DateOnly? Day) group, Occurrence[] plays)
    {
        double seconds = plays.Sum(play => (play.End!.Value - play.Start).TotalSeconds);
        return new PlayTotal(group.Track, group.Source, group.Day, plays.Length, TimeSpan.FromSeconds(Math.Round(seconds, 2)));
    }
}
