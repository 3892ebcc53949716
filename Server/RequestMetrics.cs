using System.Diagnostics;
using Microsoft.AspNetCore.Routing;
using Prometheus;

namespace Afp.Server;

/// <summary>Counts and times requests. Labels come from the routes alone, so a client cannot make the metrics grow.</summary>
internal sealed class RequestMetrics(IMetricFactory metrics)
{
    private readonly Counter _requests = metrics.CreateCounter("afp_http_requests_total", "Requests, by route and status.", ["route", "code"]);
    private readonly Gauge _inProgress = metrics.CreateGauge("afp_http_requests_in_progress", "Requests that are being answered.");
    private readonly Histogram _seconds = metrics.CreateHistogram("afp_http_request_duration_seconds", "The time to answer, by route.", ["route"]);

    public async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        string route = context.GetEndpoint() is RouteEndpoint endpoint && endpoint.Metadata.GetMetadata<HttpMethodMetadata>() is { } methods
            ? $"{methods.HttpMethods[0]} {endpoint.RoutePattern.RawText}"
            : "other";
        long started = Stopwatch.GetTimestamp();
        using (_inProgress.TrackInProgress())
        {
            await next(context).ConfigureAwait(false);
        }

        _seconds.WithLabels(route).Observe(Stopwatch.GetElapsedTime(started).TotalSeconds);
        _requests.WithLabels(route, context.Response.StatusCode.ToString(CultureInfo.InvariantCulture)).Inc();
    }
}
