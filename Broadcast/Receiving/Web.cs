using System.Net;
using System.Net.Http.Headers;
using System.Text.RegularExpressions;

namespace Afp.Broadcast.Receiving;

/// <summary>A source has failed in a way that trying again cannot mend.</summary>
internal sealed class UnusableSourceException(string cause) : IOException(cause);

/// <summary>All of one source's requests. Only http and https are ever opened, whoever names a URL. Failures are <see cref="IOException"/>.</summary>
/// <param name="named">The URL that the user gave. Its password goes to its own server alone.</param>
/// <param name="clock">Times the waits.</param>
/// <param name="cancellation">Ends every wait.</param>
internal sealed partial class Web(Uri named, TimeProvider clock, CancellationToken cancellation) : IDisposable
{
    public const string UserAgent = "afp";

    private const int MostRedirects = 10;

    private readonly HttpMessageInvoker _client = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        MaxResponseDrainSize = 0,
        PlaintextStreamFilter = (context, _) => ValueTask.FromResult<Stream>(new ShoutcastGreeting(context.PlaintextStream)),
    });

    /// <summary>How long a server may keep silent.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(15);

    public DateTimeOffset Now => clock.GetUtcNow();

    public static bool LooksLikeUrl(string source) => Scheme().IsMatch(source);

    /// <summary>Null unless it leads to an http or https URL.</summary>
    public static Uri? Resolve(string link, Uri? page = null)
    {
        bool isUrl = page is null ? Uri.TryCreate(link, UriKind.Absolute, out Uri? url) : Uri.TryCreate(page, link, out url);
        return isUrl && url!.Scheme is "http" or "https" ? url : null;
    }

    public static AuthenticationHeaderValue? BasicAuthorization(Uri url)
    {
        string credentials = url.UserInfo.Contains(':', StringComparison.Ordinal) ? url.UserInfo : $"{url.UserInfo}:";
        return url.UserInfo.Length == 0 ? null : new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(credentials))));
    }

    /// <summary>Its cause in a few words, with no URL.</summary>
    public static string Describe(Exception failure) => failure switch
    {
        OperationCanceledException => $"nothing came for {Patience.TotalSeconds} s",
        HttpIOException => "the connection was cut",
        _ => failure.GetBaseException().Message.ReplaceLineEndings(" ").TrimEnd('.'),
    };

    public static string Describe(HttpStatusCode status) => $"the server answers {(int)status}, {status}";

    public Download Get(Uri url, RangeHeaderValue? range = null)
    {
        for (int redirects = 0; redirects <= MostRedirects; redirects++)
        {
            HttpResponseMessage response = Await(token => new ValueTask<HttpResponseMessage>(SendAsync(url, range, token)));
            if (response.IsSuccessStatusCode)
            {
                return new Download(this, url, response);
            }

            using (response)
            {
                url = RedirectOf(response, url);
            }
        }

        throw new IOException($"it redirects more than {MostRedirects} times");
    }

    /// <summary>Waits, on the source's own thread, for one step of a request.</summary>
    public T Await<T>(Func<CancellationToken, ValueTask<T>> step)
    {
        using var deadline = new CancellationTokenSource(Patience, clock);
        using CancellationTokenRegistration link = cancellation.Register(deadline.Cancel);
        try
        {
            return step(deadline.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is HttpRequestException or IOException or OperationCanceledException or UriFormatException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new IOException(Describe(failure), failure);
        }
    }

    public void Pause(TimeSpan time) => Task.Delay(time, clock, cancellation).GetAwaiter().GetResult();

    public void Dispose() => _client.Dispose();

    [GeneratedRegex("^[a-z][a-z0-9]+://", RegexOptions.IgnoreCase)]
    private static partial Regex Scheme();

    private static Uri RedirectOf(HttpResponseMessage response, Uri url)
    {
        bool redirects = response.StatusCode is >= HttpStatusCode.MovedPermanently and <= HttpStatusCode.PermanentRedirect;
        if (!redirects || response.Headers.Location is not { } location)
        {
            throw new IOException(Describe(response.StatusCode));
        }

        return Resolve(location.OriginalString, url) ?? throw new UnusableSourceException("it redirects to something that is no http or https URL");
    }

    private async Task<HttpResponseMessage> SendAsync(Uri url, RangeHeaderValue? range, CancellationToken deadline)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.Add("User-Agent", UserAgent);
        request.Headers.Add("Accept", "*/*");
        request.Headers.Add("Icy-MetaData", "1");
        request.Headers.Range = range;
        request.Headers.Authorization = BasicAuthorization(url) ?? (IsNamedServer(url) ? BasicAuthorization(named) : null);
        return await _client.SendAsync(request, deadline).ConfigureAwait(false);
    }

    private bool IsNamedServer(Uri url)
    {
        bool isMadeSecure = url.Scheme == "https" && url.IsDefaultPort && named.IsDefaultPort;
        return url.IdnHost == named.IdnHost && (isMadeSecure || (url.Scheme, url.Port) == (named.Scheme, named.Port));
    }
}
