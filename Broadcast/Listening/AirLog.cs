namespace Afp.Broadcast.Listening;

/// <summary>For each moment of a station's audio, the time of day and the station's own title.</summary>
internal sealed class AirLog
{
    // Enough for days, and so for any one play.
    private const int MostMarks = 10_000;

    private static readonly TimeSpan Tolerance = TimeSpan.FromMilliseconds(50);

    private readonly List<Mark> _marks = [];

    public void Note(TimeSpan position, DateTimeOffset time, string? title)
    {
        lock (_marks)
        {
            if (_marks is [.., Mark last] && last.Title == title && (last.TimeAt(position) - time).Duration() < Tolerance)
            {
                return;
            }

            _marks.RemoveRange(0, Math.Max(0, _marks.Count + 1 - MostMarks));
            _marks.Add(new Mark(position, time, title));
        }
    }

    /// <summary>Stations change their titles early or late, so a play gets the one at its middle.</summary>
    public Occurrence Stamp(Occurrence occurrence)
    {
        TimeSpan start = occurrence.Start;
        return occurrence with
        {
            StartTime = MarkAt(start).TimeAt(start),
            EndTime = occurrence.End is { } end ? MarkAt(end).TimeAt(end) : null,
            StreamTitle = MarkAt((start + occurrence.End) / 2 ?? TimeSpan.MaxValue).Title,
        };
    }

    private Mark MarkAt(TimeSpan position)
    {
        lock (_marks)
        {
            return _marks.FindLast(mark => mark.Position <= position) ?? _marks[0];
        }
    }

    private sealed record Mark(TimeSpan Position, DateTimeOffset Time, string? Title)
    {
        public DateTimeOffset TimeAt(TimeSpan position) => Time + (position - Position);
    }
}
