using System.Text.Json;
using Microsoft.Extensions.Logging;

namespace Afp.Server;

/// <summary>Turns every failure into problem details (RFC 9457).</summary>
internal sealed class Problems(ILogger logger)
{
    public async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context).ConfigureAwait(false);
            if (context.Response is { HasStarted: false, StatusCode: StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed })
            {
                await WriteAsync(context, context.Response.StatusCode, "no such route; see /openapi/v1.json").ConfigureAwait(false);
            }
            else if (context.Response is { HasStarted: false, StatusCode: StatusCodes.Status400BadRequest })
            {
                await WriteAsync(context, context.Response.StatusCode, Parameters.DescribeBad(context)).ConfigureAwait(false);
            }
        }
        catch (Exception failure) when (!context.Response.HasStarted || context.Response.ContentType == RecordingRoutes.LinesType)
        {
            (int status, string detail) = Describe(failure, context);
            if (status >= StatusCodes.Status500InternalServerError)
            {
                logger.LogError("{Failure}", status == StatusCodes.Status500InternalServerError ? failure.ToString() : failure.Message);
            }

            await WriteAsync(context, status, detail).ConfigureAwait(false);
        }
    }

    private static (int Status, string Detail) Describe(Exception failure, HttpContext context) => failure switch
    {
        RequestRefusedException refused => (refused.Status, refused.Message),
        UsageException usage => (StatusCodes.Status400BadRequest, usage.Message),
        AudioException audio when !IsOfThisMachine(audio.InnerException) => (audio.IsTooLong ? StatusCodes.Status413PayloadTooLarge : StatusCodes.Status422UnprocessableEntity, audio.Cause),
        CatalogException { IsEmpty: true } => (StatusCodes.Status409Conflict, "the catalogue has no tracks; add some first"),
        CatalogException catalog => (StatusCodes.Status503ServiceUnavailable, Gatekeeper.HasKey(context) ? catalog.Cause : "the catalogue does not answer"),
        BadHttpRequestException { InnerException: JsonException json } => (StatusCodes.Status400BadRequest, $"the body is not as /openapi/v1.json describes it, at {json.Path}"),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        _ when context.RequestAborted.IsCancellationRequested => (StatusCodes.Status499ClientClosedRequest, "the client went away"),
        _ => (StatusCodes.Status500InternalServerError, "the server failed; its log has the cause"),
    };

    // Such as a full disk, whose message names a scratch file.
    private static bool IsOfThisMachine(Exception? failure) => failure is UnauthorizedAccessException or DirectoryNotFoundException || failure?.GetType() == typeof(IOException);

    private static Task WriteAsync(HttpContext context, int status, string detail)
    {
        // Lines have gone out under a status of 200, so the failure can only be one more.
        if (context.Response.HasStarted)
        {
            return context.Response.WriteAsync($"{JsonSerializer.Serialize(new FailureLine(detail, status), BodyJson.Default.FailureLine)}\n");
        }

        if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            context.Response.Headers.RetryAfter = "1";
        }

        if (status == StatusCodes.Status401Unauthorized)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
        }

        return Results.Problem(detail, statusCode: status).ExecuteAsync(context);
    }
}
