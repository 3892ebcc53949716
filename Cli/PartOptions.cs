namespace Afp.Cli;

/// <summary>The options that choose a part of an input.</summary>
internal static class PartOptions
{
    private const int MostStreams = 1000;

    private static readonly Option<TimeSpan?> Start = OptionKinds.Time("--start", "Begin here in the input; seconds or [h:]m:s.");
    private static readonly Option<TimeSpan?> Duration = OptionKinds.Time("--duration", "Stop after this much of it; seconds or [h:]m:s.");

    public static Option<int?> Stream { get; } = OptionKinds.Whole("--stream", "Which audio stream, from 0. Default: the one that a player would choose.", 0, MostStreams);

    public static Option[] All => [Start, Duration, Stream];

    public static AudioPart Part(this ParseResult given)
    {
        if (given.GetValue(Duration) == TimeSpan.Zero)
        {
            throw new UsageException("--duration must be more than 0");
        }

        return new AudioPart { Start = given.GetValue(Start) ?? TimeSpan.Zero, Duration = given.GetValue(Duration), Stream = given.GetValue(Stream) };
    }
}
