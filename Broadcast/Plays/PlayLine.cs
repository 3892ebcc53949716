using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using Afp.Audio.Lists;

namespace Afp.Broadcast.Plays;

/// <summary>A line of <c>afp monitor --json</c>, of any release.</summary>
internal sealed record PlayLine(string Id, double Start, double? End, double Tempo = 1)
{
    // Decades; which also keeps every sum and date in range.
    private const double LatestSeconds = 1e9;

    public string? Path { get; init; }

    public string? Title { get; init; }

    public string? Artist { get; init; }

    public double Offset { get; init; }

    public double Confidence { get; init; }

    public double Pitch { get; init; }

    public string?[]? Paths { get; init; }

    public Dictionary<string, string?>? Tags { get; init; }

    public string? Source { get; init; }

    public DateTimeOffset? StartTime { get; init; }

    public DateTimeOffset? EndTime { get; init; }

    public string? StreamTitle { get; init; }

    private bool IsSound => Id is not null && Start >= 0 && (End ?? Start) is var end && end >= Start && end <= LatestSeconds && Math.Abs(Offset) <= LatestSeconds
        && StartTime?.Year is null or (> 1 and < 9900);

    public static bool IsBlank(string line) => TextFile.Clean(line).Length == 0;

    /// <summary>Null if it is no such line.</summary>
    public static Occurrence? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize(TextFile.Clean(line), PlayLineJson.Default.PlayLine) is { IsSound: true } play ? play.ToOccurrence() : null;
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException)
        {
            return null;
        }
    }

    private Occurrence ToOccurrence()
    {
        var track = new Track(Id, Path ?? "", Title ?? Id, Artist, TimeSpan.Zero)
        {
            Paths = [.. (Paths ?? [Path]).OfType<string>()],
            Tags = Tags?.ToImmutableSortedDictionary(tag => tag.Key, tag => tag.Value ?? "", StringComparer.Ordinal) ?? TagSets.Empty,
        };
        var match = new Match(track, TimeSpan.FromSeconds(Offset), Confidence, Tempo, Pitch);
        TimeSpan? end = End is { } seconds ? TimeSpan.FromSeconds(seconds) : null;
        return new Occurrence(match, TimeSpan.FromSeconds(Start), end) { Source = Source, StartTime = StartTime, EndTime = EndTime, StreamTitle = StreamTitle };
    }
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PlayLine))]
internal sealed partial class PlayLineJson : JsonSerializerContext;
