using Afp.Audio;
using Afp.Recognition;
using Microsoft.AspNetCore.Http;
using Prometheus;

namespace Afp.Server;

/// <summary><c>POST /v1/identify</c>.</summary>
internal sealed class IdentifyRoute(Recognizer recognizer, Uploads uploads, ServerOptions options, IMetricFactory metrics)
{
    private const int MostMatches = 20;

    private readonly Counter _answers = metrics.CreateCounter("afp_queries_total", "Recordings that were identified, by whether they matched.", ["result"]);

    public Task<IdentifyBody> PostAsync(HttpRequest request, int top = 1, bool spectrogram = false, string? name = null) => top is < 1 or > MostMatches
        ? throw new RequestRefusedException(StatusCodes.Status400BadRequest, $"top must be from 1 to {MostMatches}")
        : uploads.WithAsync(request, async (body, fileName) =>
        {
            int sampleRate = (await recognizer.Engine.ReadSettingsAsync().ConfigureAwait(false)).Cqt.SampleRate;

            // Decoded whole first, so that audio past the limit is refused before any of it is searched.
            using AudioReader reader = AudioReader.Open(body, "upload");
            reader.Longest = options.LongestQuery;
            float[] samples = reader.ToMono(sampleRate).ReadAll();
            IReadOnlyList<Match> matches = await new Identifier(recognizer.Engine, top).IdentifyAsync(new MemorySource(samples, sampleRate), request.HttpContext.RequestAborted).ConfigureAwait(false);
            _answers.WithLabels(matches.Count > 0 ? "match" : "no_match").Inc();
            Explanation? why = spectrogram ? await new Explainer(recognizer.Engine).ExplainAsync(new MemorySource(samples, sampleRate), matches is [var best, ..] ? best : null).ConfigureAwait(false) : null;
            return new IdentifyBody(name ?? fileName ?? "upload", [.. matches.Select(MatchBody.Of)], null) { Spectrogram = why is null ? null : SpectrogramBody.Of(why) };
        });
}
