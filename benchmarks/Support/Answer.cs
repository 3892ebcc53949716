using System.Text.Json;

namespace Afp.Benchmarks.Support;

/// <summary>The track that afp named first for a query, and how sure it was. With no match, the track is null.</summary>
internal sealed record Answer(Query Query, string? Track, double Confidence)
{
    public bool IsRight => Track == Query.Track;

    public bool IsWrong => Track is not null && !IsRight;

    /// <summary>Pairs the queries with the lines that <c>identify --json</c> printed for them.</summary>
    public static List<Answer> Of(IEnumerable<Query> queries, string lines) => [.. queries.Zip(lines.Split('\n', StringSplitOptions.RemoveEmptyEntries), Of)];

    /// <summary>What afp would have answered with this <c>--min-confidence</c>.</summary>
    public Answer From(double leastConfidence) => Confidence >= leastConfidence ? this : this with { Track = null };

    private static Answer Of(Query query, string line)
    {
        JsonElement matches = JsonElement.Parse(line).GetProperty("matches");
        if (matches.GetArrayLength() == 0)
        {
            return new Answer(query, Track: null, Confidence: 0);
        }

        JsonElement best = matches[0];
        return new Answer(query, Path.GetFileNameWithoutExtension(best.GetProperty("path").GetString()), best.GetProperty("confidence").GetDouble());
    }
}
