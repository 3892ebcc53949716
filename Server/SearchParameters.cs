using Microsoft.AspNetCore.Mvc;

namespace Afp.Server;

/// <summary>The parameters that identifying and monitoring share, as the query string has them.</summary>
internal sealed class SearchParameters
{
    [FromQuery(Name = "name")]
    public string? Name { get; set; }

    [FromQuery(Name = "effort")]
    public string? EffortName { get; set; }

    [FromQuery(Name = "minConfidence")]
    public double? Confidence { get; set; }

    [FromQuery(Name = "where")]
    public string[]? Conditions { get; set; }

    [FromQuery(Name = "start")]
    public string? Start { get; set; }

    [FromQuery(Name = "duration")]
    public string? Duration { get; set; }

    [FromQuery(Name = "stream")]
    public int? Stream { get; set; }

    public static TagFilter? FilterOf(string[]? conditions) => conditions is [_, ..] ? TagFilter.Parse(conditions) : null;

    /// <summary>Adds them to a route's own options. Bad values are refused here, before any upload is taken.</summary>
    public T ApplyTo<T>(T options, ServerOptions limits)
        where T : SearchOptions
    {
        if (Confidence is not (null or (>= 0 and <= 1)))
        {
            throw new UsageException("minConfidence must be from 0 to 1");
        }

        var part = new AudioPart { Start = TimeOf("start", Start) ?? TimeSpan.Zero, Duration = TimeOf("duration", Duration), Stream = Stream };
        if (part.Duration == TimeSpan.Zero || part.Stream < 0)
        {
            throw new UsageException("duration must be more than 0, and stream 0 or more");
        }

        // Some formats must be decoded all the way there.
        if (part.Start > limits.LongestRecording)
        {
            throw new UsageException($"start is past the limit of {limits.LongestRecording.TotalSeconds} s");
        }

        return options with { Effort = EffortOf(EffortName), MinConfidence = Confidence, Where = FilterOf(Conditions), Part = part };
    }

    private static TimeSpan? TimeOf(string name, string? text) => text is null ? null : Times.Parse(text) ?? throw new UsageException(Times.Complaint(name, text));

    private static Effort? EffortOf(string? text) => text switch
    {
        null => null,
        "quick" => Effort.Quick,
        "normal" => Effort.Normal,
        "deep" => Effort.Deep,
        _ => throw new UsageException("effort must be quick, normal or deep"),
    };
}
