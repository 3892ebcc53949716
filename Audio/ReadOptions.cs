namespace Afp.Audio;

/// <summary>How an <see cref="AudioReader"/> reads.</summary>
internal readonly record struct ReadOptions
{
    /// <summary>The layout of an input that is bare samples.</summary>
    public RawPcmFormat? Raw { get; init; }

    public FilePart Part { get; init; }

    /// <summary>Whether the input is one of many that never end, so that little of it may be remembered.</summary>
    public bool IsLive { get; init; }

    /// <summary>Whether to keep the hashes that identify the audio.</summary>
    public bool IsHashed { get; init; }

    /// <summary>Ends the reading, even while it waits for standard input or searches a file's streams for one that has sound.</summary>
    public CancellationToken Cancellation { get; init; }
}
