using Microsoft.AspNetCore.Http;
using Prometheus;

namespace Afp.Server;

/// <summary><c>POST /v1/identify</c>.</summary>
internal sealed class IdentifyRoute(Recognizer recognizer, Uploads uploads, ServerOptions options, IMetricFactory metrics)
{
    private const int MostMatches = 20;

    private readonly Counter _answers = metrics.CreateCounter("afp_queries_total", "Recordings that were identified, by whether they matched.", ["result"]);

    public Task<IdentifyBody> PostAsync(HttpRequest request, int top = 1, bool spectrogram = false, string? name = null, string? effort = null, double? minConfidence = null)
    {
        if (top is < 1 or > MostMatches)
        {
            throw new RequestRefusedException(StatusCodes.Status400BadRequest, $"top must be from 1 to {MostMatches}");
        }

        if (minConfidence is not (null or (>= 0 and <= 1)))
        {
            throw new RequestRefusedException(StatusCodes.Status400BadRequest, "minConfidence must be from 0 to 1");
        }

        var query = new QueryOptions { Top = top, Effort = ParseEffort(effort), MinConfidence = minConfidence, Longest = options.LongestQuery, Explain = spectrogram };
        return uploads.WithAsync(request, async (body, fileName) =>
        {
            Identification answer = await recognizer.QueryAsync(body, query, request.HttpContext.RequestAborted).ConfigureAwait(false);
            _answers.WithLabels(answer.Matches.Count > 0 ? "match" : "no_match").Inc();
            return IdentifyBody.Of(name ?? fileName ?? "upload", answer);
        });
    }

    private static Effort? ParseEffort(string? text) => text switch
    {
        null => null,
        "quick" => Effort.Quick,
        "normal" => Effort.Normal,
        "deep" => Effort.Deep,
        _ => throw new RequestRefusedException(StatusCodes.Status400BadRequest, "effort must be quick, normal or deep"),
    };
}
