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

/// <summary>Collects finished occurrences and totals them. A play of one track on one source at one time counts once, however many monitors heard it.</summary>
/// <param name="where">Only plays of tracks whose tags, as each play has them, meet this. Null for all.</param>
public sealed class PlayLog(TagFilter? where = null)
{
    private const int MostBadLines = 3;

    private readonly HashSet<(string? Source, string Id, TimeSpan Start, TimeSpan? End, DateTimeOffset? StartTime)> _known = [];
    private readonly Dictionary<string, Track> _tracks = [];
    private readonly Dictionary<string, string> _sourceNames = [];
    private readonly List<Occurrence> _reports = [];
    private List<Occurrence>? _plays;

    /// <summary>In the order in which they were added.</summary>
    public IReadOnlyList<Occurrence> Plays => _plays ??= DoubledPlays.Join(_reports);

    /// <summary>An announcement, which has no end, is passed over.</summary>
    public void Add(Occurrence occurrence)
    {
        Track track = occurrence.Match.Track;
        if (occurrence.End is null || where?.Matches(track) == false)
        {
            return;
        }

        string? source = occurrence.Source is null ? null : NameOf(occurrence.Source);
        if (_known.Add((source, track.Id, occurrence.Start, occurrence.End, occurrence.StartTime)))
        {
            _tracks[track.Id] = track;
            _reports.Add(occurrence with { Source = source });
            _plays = null;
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

    /// <summary>Ordered by day, then source, then the most plays first. Days are those of UTC unless a zone is given.</summary>
    public IReadOnlyList<PlayTotal> Totals(PlayGrouping by = PlayGrouping.Track, TimeZoneInfo? zone = null)
    {
        (Track?, string?, DateOnly?) GroupOf(Occurrence play) => (
            by.HasFlag(PlayGrouping.Track) ? _tracks[play.Match.Track.Id] : null,
            by.HasFlag(PlayGrouping.Source) ? play.Source : null,
            by.HasFlag(PlayGrouping.Day) ? DayOf(play, zone ?? TimeZoneInfo.Utc) : null);

        return
        [
            .. Plays.GroupBy(GroupOf, (key, plays) => TotalOf(key, [.. plays]))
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

    // The logs of release 2 hold stations' tokens.
    private string NameOf(string source)
    {
        if (!_sourceNames.TryGetValue(source, out string? name))
        {
            name = _sourceNames[source] = Web.LooksLikeUrl(source) ? UrlSecrets.Hide(source) : source;
        }

        return name;
    }
}
