using System.Security.Cryptography;
using Microsoft.AspNetCore.Routing;

namespace Afp.Server;

/// <summary>Marks a route that needs no key where the server has no token.</summary>
internal sealed class IdentifiesOnly;

/// <summary>
/// Decides who may use the API. A request from this machine proves nothing, since a proxy's come from here too. So
/// without the key it may at most identify, and another site's page may do nothing.
/// </summary>
/// <param name="key">It allows everything.</param>
/// <param name="isKeyRequired">Whether even identifying needs it.</param>
internal sealed class Gatekeeper(string key, bool isKeyRequired)
{
    private const string Scheme = "Bearer ";

    private static readonly object HasKeyItem = new();

    private readonly byte[] _keyHash = Hash(key);

    /// <summary>Only then may an answer hold paths, or other things that the server knows of its machine.</summary>
    public static bool HasKey(HttpContext context) => context.Items.ContainsKey(HasKeyItem);

    public Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'self'; img-src 'self' data:; media-src blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        if (WebServer.IsForApi(context.Request))
        {
            Admit(context);
        }

        return next(context);
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    // A proxy may pass on a login of its own, under another scheme.
    private static string? KeyOf(HttpRequest request)
    {
        string given = request.Headers.Authorization.ToString();
        return given.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? given[Scheme.Length..].Trim() : null;
    }

    // Browsers say where a request comes from; other clients send neither header.
    private static bool IsFromAnotherSite(HttpRequest request) => request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site"
        || (request.Headers.Origin.ToString() is { Length: > 0 } origin && request.Headers["Sec-Fetch-Site"] != "same-origin"
            && !(Uri.TryCreate(origin, UriKind.Absolute, out Uri? uri) && uri.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)));

    private void Admit(HttpContext context)
    {
        HttpRequest request = context.Request;
        string? given = KeyOf(request);
        if (given is null && !isKeyRequired)
        {
            AdmitWithoutKey(context);
        }
        else if (given is not null && CryptographicOperations.FixedTimeEquals(Hash(given), _keyHash))
        {
            context.Items[HasKeyItem] = true;
        }
        else
        {
            throw NeedsKey();
        }

        if (!HttpMethods.IsGet(request.Method) && IsFromAnotherSite(request))
        {
            throw new RequestRefusedException(StatusCodes.Status403Forbidden, "pages of other sites may not use this server");
        }
    }

    private void AdmitWithoutKey(HttpContext context)
    {
        // A site can point its own name at this machine, and its page then counts as the same origin.
        if (!ServerOptions.IsLoopback(context.Request.Host.Host))
        {
            throw new RequestRefusedException(StatusCodes.Status403Forbidden, "without a key, this server answers only to localhost");
        }

        // What is no route gets its 404 or 405.
        if (context.GetEndpoint() is RouteEndpoint route && route.Metadata.GetMetadata<IdentifiesOnly>() is null)
        {
            throw NeedsKey();
        }
    }

    private RequestRefusedException NeedsKey() => new(
        StatusCodes.Status401Unauthorized,
        isKeyRequired
            ? "this server needs its token: Authorization: Bearer TOKEN"
            : "this needs the key that 'afp serve' printed as it started: Authorization: Bearer KEY");
}
