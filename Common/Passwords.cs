using System.Text.RegularExpressions;

namespace Afp.Common;

/// <summary>Takes passwords out of URLs, so that they can be shown.</summary>
internal static partial class Passwords
{
    /// <summary>For one URL, whose password may hold any sign, even one that makes it malformed.</summary>
    public static string StripFromUrl(string url) => StripFromText(Uri.IsWellFormedUriString(url, UriKind.Absolute) ? url : LoosePassword().Replace(url, ""));

    /// <summary>For any text, which may mention URLs.</summary>
    public static string StripFromText(string text)
    {
        if (!text.Contains("://", StringComparison.Ordinal))
        {
            return text;
        }

        return QueryPassword().Replace(UserPassword().Replace(text, ""), "");
    }

    [GeneratedRegex(@"(?<=://[^/\s:]*):[^/\s]*(?=@)")]
    private static partial Regex UserPassword();

    [GeneratedRegex(@"(?<=^\w+://[^/:\[]*):(?!\d+/).*(?=@)", RegexOptions.Singleline)]
    private static partial Regex LoosePassword();

    [GeneratedRegex(@"(?<=[?&](pass|passwd|password|pwd)=)[^&#\s]*", RegexOptions.IgnoreCase)]
    private static partial Regex QueryPassword();
}
