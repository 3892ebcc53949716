using Prometheus;

namespace Afp.Server;

/// <summary><c>POST /v1/identify</c>.</summary>
internal sealed class IdentifyRoute(Recognizer recognizer, Uploads uploads, ServerOptions options, IMetricFactory metrics)
{
    private const int MostMatches = 20;

    private readonly Counter _answers = metrics.CreateCounter("afp_queries_total", "Recordings that were identified, by whether they matched.", ["result"]);

    public Task<IdentifyBody> PostAsync(HttpRequest request, [AsParameters] SearchParameters search, int top = 1, bool spectrogram = false)
    {
        if (top is < 1 or > MostMatches)
        {
            throw new UsageException($"top must be from 1 to {MostMatches}");
        }

        QueryOptions query = search.ApplyTo(new QueryOptions { Top = top, Longest = options.LongestQuery, Explain = spectrogram }, options);
        return uploads.WithAsync(request, async upload =>
        {
            Identification answer = await recognizer.IdentifyAsync(upload.Body, query, request.HttpContext.RequestAborted).ConfigureAwait(false);
            _answers.WithLabels(answer.Count > 0 ? "match" : "no_match").Inc();
            return IdentifyBody.Of(search.Name ?? upload.Name ?? "upload", answer.Select(match => match.ShownTo(request.HttpContext)), answer.Explanation);
        });
    }
}
