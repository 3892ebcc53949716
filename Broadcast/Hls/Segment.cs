namespace Afp.Broadcast.Hls;

/// <summary>A file on a server, or <paramref name="Bytes"/> of it from <paramref name="Offset"/> on.</summary>
internal sealed record Resource(Uri Url, long Offset = 0, long? Bytes = null);

/// <summary>An AES-128 key. With no vector of its own, a segment's number stands for one.</summary>
internal sealed record SegmentKey(Uri Url, byte[]? Vector);

/// <summary>A few seconds of an HLS stream.</summary>
internal sealed record Segment(long Number, Resource Media, TimeSpan Duration)
{
    /// <summary>What a decoder must read before it.</summary>
    public Resource? Header { get; init; }

    public SegmentKey? HeaderKey { get; init; }

    public SegmentKey? Key { get; init; }

    public DateTimeOffset? Time { get; init; }

    /// <summary>Whether its format or its timestamps may differ from those before it.</summary>
    public bool IsDiscontinuous { get; init; }

    /// <summary>Whether the playlist says that it does not exist.</summary>
    public bool IsGap { get; init; }
}
