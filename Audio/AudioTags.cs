namespace Afp.Audio;

/// <summary>What a file says about its music.</summary>
internal sealed record AudioTags(string? Title, string? Artist)
{
    public const int LongestText = 1000;

    public static AudioTags None { get; } = new(null, null);

    public static AudioTags Of(string? title, string? artist) => new(Tidy(title), Tidy(artist));

    private static string? Tidy(string? text)
    {
        text = text?.Trim().Trim('\0');
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        return text.Length <= LongestText ? text : text[..(char.IsHighSurrogate(text[LongestText - 1]) ? LongestText - 1 : LongestText)];
    }
}
