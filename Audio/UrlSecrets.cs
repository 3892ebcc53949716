using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Afp.Audio;

/// <summary>
/// Makes URLs safe to show. Any parameter may be a secret, so all of them give way to one digest, which still tells
/// two stations apart: <c>http://me:pw@host/play?id=7&amp;token=abc</c> becomes <c>http://host/play?~5f0c91d2e4</c>.
/// </summary>
internal static partial class UrlSecrets
{
    private const int DigestBytes = 5;

    // Slows down anyone who tries guesses of a short secret against the digest.
    private const int DigestRounds = 10_000;

    /// <summary>Whether it is a URL, or one with a login or a query whose scheme was left out.</summary>
    public static bool MayBeIn(string name) => UrlSign().IsMatch(name);

    /// <summary>For one URL, even one that its password makes malformed. Hiding twice changes nothing more.</summary>
    public static string Hide(string url)
    {
        string scheme = Scheme().Match(url).Value;
        Regex login = scheme.Length > 0 && Uri.IsWellFormedUriString(url, UriKind.Absolute) ? Login() : LooseLogin();
        string sent = login.Replace(url[scheme.Length..], "").Split('#')[0];
        string hostAndPath = sent.Split('?')[0];
        string shown = PathParameter().Replace(hostAndPath, "~");
        if (shown == hostAndPath && HiddenQuery().IsMatch(sent[hostAndPath.Length..]))
        {
            return scheme + sent;
        }

        byte[] digest = Rfc2898DeriveBytes.Pbkdf2(sent, "afp source"u8, DigestRounds, HashAlgorithmName.SHA256, DigestBytes);
        return $"{scheme}{shown}?~{Convert.ToHexStringLower(digest)}";
    }

    /// <summary>For a message, which may repeat a URL that the user typed in the wrong place.</summary>
    public static string HideInText(string text) => text.Contains("://", StringComparison.Ordinal) ? UrlInText().Replace(text, url => Hide(url.Value)) : text;

    [GeneratedRegex(@"^[a-z][a-z0-9+]+://|^[^/]+:[^/]*@|^[\w.:-]+(/.*\?.|\?.*=)", RegexOptions.IgnoreCase)]
    private static partial Regex UrlSign();

    [GeneratedRegex("^[a-z][a-z0-9+]+://", RegexOptions.IgnoreCase)]
    private static partial Regex Scheme();

    // The user's name goes too, since many services take a key in its place.
    [GeneratedRegex("^[^/?#]*@")]
    private static partial Regex Login();

    [GeneratedRegex(@"^([^/:\[]*:(?!\d+[/?#]).*|[^/?#]*)@", RegexOptions.Singleline)]
    private static partial Regex LooseLogin();

    // As in /play;jsessionid=abc or /hmac=ab/c/live.m3u8, where no sign says how far the value goes; and an IPTV server's /live/USER/PASSWORD/1.ts.
    [GeneratedRegex(@"(?<=^|[/;,])[^/;,=]*=.*|(?<=^[^/]*/live/)[^/]+/[^/]+(?=/\d+(\.ts|\.m3u8)?$)", RegexOptions.Singleline)]
    private static partial Regex PathParameter();

    [GeneratedRegex(@"^(\?(~[0-9a-f]{10})?)?$")]
    private static partial Regex HiddenQuery();

    // A catalogue's address is shown with its name, and no login. A value in a line of JSON must stay whole.
    [GeneratedRegex(@"(?<![\w""+])(?!rediss?://(?!\S*(@|password)))[a-z][a-z0-9+]+://\S*[^\s:;,')]", RegexOptions.IgnoreCase)]
    private static partial Regex UrlInText();
}
