namespace Afp.Server;

/// <summary>The routes that take long recordings: <c>POST /v1/monitor</c> and <c>POST /v1/compare</c>.</summary>
internal sealed class RecordingRoutes(Recognizer recognizer, Uploads uploads, ServerOptions options)
{
    public const string LinesType = "application/x-ndjson";

    /// <summary>Answers a line for each occurrence as it is found.</summary>
    public async Task<IResult> MonitorAsync(HttpContext context, [AsParameters] SearchParameters search, bool events = false)
    {
        MonitorOptions monitoring = search.ApplyTo(new MonitorOptions { Events = events, Longest = options.LongestRecording }, options);
        return await uploads.WithAsync(context.Request, async upload =>
        {
            context.Response.ContentType = LinesType;
            await foreach (Occurrence occurrence in recognizer.MonitorAsync(upload.Body, monitoring, context.RequestAborted).ConfigureAwait(false))
            {
                string line = (occurrence with { Match = occurrence.Match.ShownTo(context), Source = search.Name ?? upload.Name ?? "upload" }).ToJson();
                await context.Response.WriteAsync($"{line}\n", context.RequestAborted).ConfigureAwait(false);
            }

            return Results.Empty;
        }).ConfigureAwait(false);
    }

    public Task<CompareBody> CompareAsync(HttpRequest request) => uploads.WithSeveralAsync(request, count: 2, async files =>
    {
        Duplicate pair = await Comparison.CompareStreamsAsync(files[0].Body, files[1].Body, options.LongestRecording, request.HttpContext.RequestAborted).ConfigureAwait(false);
        return CompareBody.Of(files[0].Name!, files[1].Name!, pair);
    });
}
