namespace Afp.Cli.Output;

/// <summary>A named value of a result: null, text, a number, a flag, a list of texts, or a list of nested results.</summary>
internal sealed record Field(string Name, object? Value)
{
    public static implicit operator Field((string Name, object? Value) pair) => new(pair.Name, pair.Value);

    public static Field[] Of(Track? track) => [.. Identity(track), ("duration", track is null ? null : Math.Round(track.Duration.TotalSeconds, 2))];

    public static Field[] Of(Match? match) =>
        [.. Identity(match?.Track), ("offset", match?.Offset.TotalSeconds), ("confidence", match?.Confidence), ("tempo", match?.Tempo), ("pitch", match?.Pitch)];

    /// <summary>What later releases added to a track. It goes at the end of a line, so that no column moves.</summary>
    public static Field[] Extras(Track? track) => [("paths", track?.Paths)];

    public static Field[] Whole(Track? track) => [.. Of(track), .. Extras(track)];

    private static Field[] Identity(Track? track) => [("id", track?.Id), ("path", track?.Path), ("title", track?.Title), ("artist", track?.Artist)];
}
