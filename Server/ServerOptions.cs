using System.Net;

namespace Afp.Server;

/// <summary>Where the server listens, who may use it, and how much it takes on.</summary>
internal sealed record ServerOptions
{
    public const string UsualUrl = "http://127.0.0.1:8750";
    public const string TokenVariable = "AFP_TOKEN";

    /// <summary>One address, or several joined by semicolons.</summary>
    public string Urls { get; init; } = UsualUrl;

    public string? Token { get; init; }

    /// <summary>A PEM or PKCS #12 file, for https addresses.</summary>
    public string? CertificatePath { get; init; }

    public string? CertificateKeyPath { get; init; }

    public long MostUploadBytes { get; init; } = 200 << 20;

    public TimeSpan LongestQuery { get; init; } = TimeSpan.FromMinutes(10);

    public TimeSpan LongestTrack { get; init; } = TimeSpan.FromHours(3);

    /// <summary>For monitoring and comparing.</summary>
    public TimeSpan LongestRecording { get; init; } = TimeSpan.FromHours(6);

    /// <summary>How many uploads are decoded and matched at once.</summary>
    public int Workers { get; init; } = Environment.ProcessorCount;

    /// <summary>How many more may be arriving or waiting.</summary>
    public int QueueLength { get; init; } = 32;

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>The addresses, checked. Any that other machines could reach needs a token.</summary>
    public List<Uri> Addresses()
    {
        List<Uri> addresses = [.. Urls.Split(';', StringSplitOptions.TrimEntries).Select(Check)];
        if (CertificatePath is not null && addresses.TrueForAll(uri => uri.Scheme == "http"))
        {
            throw new UsageException("--certificate needs an https address in --urls");
        }

        return addresses;
    }

    private Uri Check(string url)
    {
        string spelled = url.Replace("://*", "://0.0.0.0", StringComparison.Ordinal).Replace("://+", "://0.0.0.0", StringComparison.Ordinal);
        if (!Uri.TryCreate(spelled, UriKind.Absolute, out Uri? uri) || uri is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            throw new UsageException($"{url}: not an address to listen on; give one like {UsualUrl}");
        }

        if (!IsLoopback(uri.IdnHost) && string.IsNullOrEmpty(Token))
        {
            throw new UsageException($"{url}: an address that other machines can reach needs a token; set {TokenVariable} or --token");
        }

        if (uri.Scheme == "https" && CertificatePath is null)
        {
            throw new UsageException($"{url}: https needs --certificate");
        }

        return uri;
    }
}
