using Afp.Recognition.Judging;

namespace Afp.Recognition;

/// <summary>What a caller asks of a search.</summary>
/// <param name="Top">The most matches.</param>
/// <param name="Effort">How hard to look.</param>
/// <param name="MinConfidence">The least confidence to report; null for the usual.</param>
internal sealed record Request(int Top, Effort Effort, double? MinConfidence)
{
    /// <summary>Which tracks are searched; null for all.</summary>
    public TagFilter? Where { get; init; }

    public FilePart Part { get; init; }

    public ReadOptions Reading => new() { Part = Part };

    /// <summary>Refuses values that make no sense. What the query's options leave open is the recognizer's.</summary>
    public static Request Of(RecognizerOptions usual, SearchOptions? options = null)
    {
        int top = (options as QueryOptions)?.Top ?? usual.Top;
        var request = new Request(top, options?.Effort ?? usual.Effort, options?.MinConfidence ?? usual.MinConfidence)
        {
            Where = options?.Where ?? usual.Where,
            Part = (options?.Part ?? usual.Part)?.Checked() ?? default,
        };
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(request.Top, nameof(options));
        if (!Enum.IsDefined(request.Effort))
        {
            throw new ArgumentOutOfRangeException(nameof(options), request.Effort, "There is no such effort.");
        }

        if (request.MinConfidence is not (null or (>= 0 and <= 1)))
        {
            throw new ArgumentOutOfRangeException(nameof(options), request.MinConfidence, "A confidence lies between 0 and 1.");
        }

        return request;
    }

    public double LeastLogOdds(double usual = Thresholds.Accepted) => MinConfidence is { } confidence ? Units.LeastLogOdds(confidence) : usual;

    /// <summary>A search must not stop at a track that the caller would not take.</summary>
    public double SureLogOdds => Math.Max(Thresholds.Sure, LeastLogOdds());
}
