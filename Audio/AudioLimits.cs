namespace Afp.Audio;

/// <summary>The limits past which input is refused.</summary>
internal static class AudioLimits
{
    public const int LowestSampleRate = 1000;
    public const int HighestSampleRate = 768_000;
    public const int MostChannels = 64;
    public const int MostListEntries = 5_000_000;

    /// <summary>For a reference track or a query; monitoring has no limit.</summary>
    public static TimeSpan LongestTrack { get; } = TimeSpan.FromHours(48);

    /// <summary>For commands that hold a whole file in memory.</summary>
    public static TimeSpan LongestInMemory { get; } = TimeSpan.FromHours(2);

    /// <summary>A caller may lower the limit for a track, but not raise it.</summary>
    public static TimeSpan WithinTrackLimit(TimeSpan longest) => longest < LongestTrack ? longest : LongestTrack;

    public static void CheckFormat(long sampleRate, int channels)
    {
        if (sampleRate is < LowestSampleRate or > HighestSampleRate)
        {
            throw new InvalidDataException($"a sample rate of {sampleRate} Hz is outside the limits of {LowestSampleRate} to {HighestSampleRate} Hz");
        }

        if (channels is < 1 or > MostChannels)
        {
            throw new InvalidDataException($"{channels} channels are outside the limits of 1 to {MostChannels}");
        }
    }
}
