using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Afp.Server;

/// <summary>Decides who may use the API: the holder of the token if there is one, and never another site's page.</summary>
internal sealed class Gatekeeper(string? token)
{
    private const string Scheme = "Bearer ";

    private readonly byte[]? _tokenHash = string.IsNullOrEmpty(token) ? null : Hash(token);

    public Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'self'; img-src 'self' data:; media-src blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        if (context.Request.Path.StartsWithSegments("/v1", StringComparison.OrdinalIgnoreCase))
        {
            Admit(context.Request);
        }

        return next(context);
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    // Browsers say where a request comes from; other clients send neither header.
    private static bool IsFromAnotherSite(HttpRequest request) => request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site"
        || (request.Headers.Origin.ToString() is { Length: > 0 } origin && request.Headers["Sec-Fetch-Site"] != "same-origin"
            && !(Uri.TryCreate(origin, UriKind.Absolute, out Uri? uri) && uri.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)));

    private void Admit(HttpRequest request)
    {
        string given = request.Headers.Authorization.ToString();
        if (_tokenHash is not null && !(given.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) && CryptographicOperations.FixedTimeEquals(Hash(given[Scheme.Length..].Trim()), _tokenHash)))
        {
            throw new RequestRefusedException(StatusCodes.Status401Unauthorized, "this server needs its token: Authorization: Bearer TOKEN");
        }

        // A site can point its own name at this machine, and its page then counts as the same origin.
        if (_tokenHash is null && !ServerOptions.IsLoopback(request.Host.Host))
        {
            throw new RequestRefusedException(StatusCodes.Status403Forbidden, "without a token, this server answers only to localhost");
        }

        if (!HttpMethods.IsGet(request.Method) && IsFromAnotherSite(request))
        {
            throw new RequestRefusedException(StatusCodes.Status403Forbidden, "pages of other sites may not use this server");
        }
    }
}
