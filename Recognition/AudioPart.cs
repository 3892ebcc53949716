namespace Afp;

/// <summary>Which of an input's audio is meant. Where its format allows, the start is reached by seeking.</summary>
public sealed record AudioPart
{
    /// <summary>Where it begins.</summary>
    public TimeSpan Start { get; init; }

    /// <summary>How long it is at most. Null means to the end.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>The number of an audio stream, from 0. Null means the one that a player would choose.</summary>
    public int? Stream { get; init; }

    internal FilePart Checked()
    {
        if (Start < TimeSpan.Zero || Duration <= TimeSpan.Zero || Stream < 0)
        {
            throw new UsageException("a part's start and stream must be 0 or more, and its duration more than 0");
        }

        return new FilePart(Stream, Start, Duration < TimeSpan.MaxValue - Start ? Start + Duration : null);
    }
}
