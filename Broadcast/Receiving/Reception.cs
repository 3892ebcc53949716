namespace Afp.Broadcast.Receiving;

/// <summary>Bytes that one decoder can read from first to last, and what is known of when they were on air.</summary>
internal sealed record Reception(Stream Bytes)
{
    /// <summary>False for a recording, which can be read at any pace.</summary>
    public bool IsLive { get; init; } = true;

    /// <summary>When it begins, if its source says. Otherwise a live one is timed by its arrival.</summary>
    public DateTimeOffset? StatedStart { get; init; }

    /// <summary>Whether it goes on exactly where the last one ended.</summary>
    public bool IsContinuation { get; init; }

    /// <summary>How much later than usual some of it may arrive with nothing lost.</summary>
    public TimeSpan Jitter { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>What the station is playing now, by its own word.</summary>
    public string? Title => (Bytes as LiveStream)?.Title;
}
