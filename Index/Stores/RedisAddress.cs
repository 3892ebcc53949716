using System.Collections.Specialized;
using System.Net;
using System.Text.RegularExpressions;
using System.Web;
using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>A parsed <c>redis://[user:password@]host:port[,host:port…][/db][?name=NAME&amp;serviceName=NAME&amp;ca=FILE&amp;cert=FILE&amp;key=FILE]</c>.</summary>
internal sealed partial record RedisAddress(string Display, string CatalogName, ConfigurationOptions Options)
{
    private const int UsualPort = 6379;
    private const int UsualSentinelPort = 26379;
    private const string ServiceOption = "serviceName";
    private const string NoAddress = "not a catalogue address; use a file path or redis://host:port";

    private static readonly string[] OptionNames = ["name", ServiceOption, "ca", "cert", "key"];

    public static RedisAddress Parse(string location)
    {
        // The login is cut out first, so that it reaches no message and its password may hold any character.
        GroupCollection parts = Parts().Match(location).Groups;
        string scheme = parts["scheme"].Value.ToLowerInvariant();
        string display = $"{parts["scheme"]}://{parts["rest"]}";

        // Until the options are known, any of them may be a password.
        CatalogException Refusal(string cause) => new(UpToOptions().Match(display).Value, cause);

        if (scheme is not ("redis" or "rediss"))
        {
            throw Refusal(NoAddress);
        }

        // StackExchange.Redis has its options among the nodes.
        ILookup<bool, string> listed = parts["nodes"].Value.Split(',', StringSplitOptions.TrimEntries).ToLookup(item => item.Contains('=', StringComparison.Ordinal));
        NameValueCollection query = HttpUtility.ParseQueryString(string.Join('&', [.. listed[true], parts["query"].Value]).Trim('&'));
        if (query.AllKeys.Any(key => !OptionNames.Contains(key, StringComparer.OrdinalIgnoreCase)))
        {
            throw Refusal($"the only options of a Redis address are {string.Join(", ", OptionNames)}; a password goes before the host, as :PASSWORD@");
        }

        int database = 0;
        if (parts["database"].Value.Trim('/') is { Length: > 0 } number && !int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out database))
        {
            throw Refusal("the database must be a number; to name a catalogue, add ?name=NAME");
        }

        ConfigurationOptions options = UsualOptions();
        options.DefaultDatabase = database;
        options.Ssl = scheme == "rediss";
        options.ServiceName = query[ServiceOption] is { Length: > 0 } service ? service : null;
        SetLogin(options, parts["login"].Value);
        foreach (string node in listed[false].DefaultIfEmpty(""))
        {
            int usualPort = options.ServiceName is null ? UsualPort : UsualSentinelPort;
            options.EndPoints.TryAdd(EndPointOf(node, usualPort) ?? throw Refusal(NoAddress));
        }

        if ((query["ca"] ?? query["cert"] ?? query["key"]) is not null)
        {
            options.SslClientAuthenticationOptions = RedisTls.Load(display, query["ca"], query["cert"], query["key"]).OptionsFor;
        }

        return new(display, query["name"] is { Length: > 0 } name ? name : "default", options);
    }

    private static EndPoint? EndPointOf(string node, int usualPort)
    {
        if (!Uri.TryCreate($"redis://{node}", UriKind.Absolute, out Uri? uri) || uri.IdnHost.Length == 0 || uri.Port == 0)
        {
            return null;
        }

        int port = uri.Port < 0 ? usualPort : uri.Port;
        return IPAddress.TryParse(uri.IdnHost, out IPAddress? address) ? new IPEndPoint(address, port) : new DnsEndPoint(uri.IdnHost, port);
    }

    private static void SetLogin(ConfigurationOptions options, string text)
    {
        string[] login = [.. text.Split(':', 2).Select(Uri.UnescapeDataString)];
        options.User = login is [{ Length: > 0 } user, _] ? user : null;
        options.Password = login is [.., { Length: > 0 } password] ? password : null;
    }

    private static ConfigurationOptions UsualOptions() => new()
    {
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

    [GeneratedRegex(
        @"^(?<scheme>\w+)://(?:(?<login>(?:(?![?&,](?:name|serviceName|ca|cert|key|password)=).)*)@)?(?<rest>(?<nodes>[^/?]*)(?<database>[^?]*)\??(?<query>.*))$",
        RegexOptions.Singleline | RegexOptions.IgnoreCase)]
    private static partial Regex Parts();

    [GeneratedRegex(@"^.*?(?=\?|,[^,]*=|$)", RegexOptions.Singleline)]
    private static partial Regex UpToOptions();
}
