using System.Globalization;
using System.Text.RegularExpressions;
using System.Web;
using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>A parsed <c>redis://[user:password@]host:port[/db][?name=NAME&amp;ca=FILE&amp;cert=FILE&amp;key=FILE]</c>.</summary>
internal sealed partial record RedisAddress(string Display, string CatalogName, ConfigurationOptions Options)
{
    private const int UsualPort = 6379;

    public static RedisAddress Parse(string location)
    {
        // The password is cut out first, so that it reaches no message and may hold any character.
        int start = location.IndexOf("://", StringComparison.Ordinal) + 3, at = Credentials().Match(location, start) is { Success: true } found ? start + found.Length : start;
        string display = location[..start] + location[at..];
        if (!Uri.TryCreate(display, UriKind.Absolute, out Uri? uri) || uri.Scheme is not ("redis" or "rediss") || uri.IdnHost.Length == 0 || uri.Port == 0)
        {
            throw new CatalogException(location[..start] + location[Math.Max(start, location.LastIndexOf('@') + 1)..], "not a catalogue address; use a file path or redis://host:port");
        }

        var query = HttpUtility.ParseQueryString(uri.Query + uri.Fragment);
        if (query.AllKeys.Any(key => key is not ("name" or "ca" or "cert" or "key")))
        {
            throw new CatalogException(display, "the only options of a Redis address are name, ca, cert and key");
        }

        int database = 0;
        if (uri.AbsolutePath.Trim('/') is { Length: > 0 } number && !int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out database))
        {
            throw new CatalogException(display, "the database must be a number; to name a catalogue, add ?name=NAME");
        }

        string[] login = at > start ? [.. location[start..(at - 1)].Split(':', 2).Select(Uri.UnescapeDataString)] : [];
        var options = new ConfigurationOptions
        {
            EndPoints = { { uri.IdnHost, uri.Port < 0 ? UsualPort : uri.Port } },
            User = login is [{ Length: > 0 } user, _] ? user : null,
            Password = login is [.., { Length: > 0 } password] ? password : null,
            DefaultDatabase = database,
            Ssl = uri.Scheme == "rediss",
            ClientName = "afp",
            ConnectRetry = 1,
            ConnectTimeout = 4000,
            AsyncTimeout = 10_000,
            SyncTimeout = 10_000,
            AllowAdmin = true,
            BacklogPolicy = BacklogPolicy.FailFast,
            ReconnectRetryPolicy = new LinearRetry(500),

            // The client writes to a promoted replica only once this check has seen its new role. The default, a minute, outlasts a call's retries.
            ConfigCheckSeconds = 2,

            // These would need rights beyond the catalogue's own keys.
            TieBreaker = "",
            ConfigurationChannel = "",
            CommandMap = CommandMap.Create(["SUBSCRIBE"], available: false),
        };
        if ((query["ca"] ?? query["cert"] ?? query["key"]) is not null)
        {
            options.SslClientAuthenticationOptions = RedisTls.Load(display, query["ca"], query["cert"], query["key"]).OptionsFor;
        }

        return new(display, query["name"] is { Length: > 0 } name ? name : "default", options);
    }

    [GeneratedRegex(@"\G(?:(?![?&](?:name|ca|cert|key)=).)*@")]
    private static partial Regex Credentials();
}
