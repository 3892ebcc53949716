namespace Afp.Storage;

/// <summary>Track ids as numbers and as text.</summary>
internal static class TrackIds
{
    public static string Format(ulong id) => id.ToString("x16", CultureInfo.InvariantCulture);

    public static ulong? Parse(string text) =>
        text.Length == 16 && ulong.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ulong id) ? id : null;
}
