using Afp.Training.Denoising;

namespace Afp.Training.Commands;

/// <summary>The options that name music, and the sounds that degrade it.</summary>
internal static class DataOptions
{
    private static readonly Option<string[]> Music = new("--music") { Description = "A folder of clean music; may be repeated.", HelpName = "DIR" };

    private static readonly Dictionary<SoundKind, Option<string?>> Sounds = SoundLibrary.FolderNames.ToDictionary(
        pair => pair.Key, pair => OptionKinds.Text($"--{pair.Value}", "DIR", $"A folder of {pair.Value}. Default: generated."));

    /// <summary>Only the commands that train a U-Net add it.</summary>
    public static Option<string[]> Pairs { get; } = new("--pair")
    {
        Description = "A real recording and the clean music in it, which are aligned for you; may be repeated.",
        HelpName = "RECORDING REFERENCE",
        AllowMultipleArgumentsPerToken = true,
    };

    public static Option[] All => [Music, .. Sounds.Values];

    /// <summary>What is not given is that of the earlier run, if there is one.</summary>
    public static DataFolders Folders(this ParseResult given, DataFolders? earlier = null)
    {
        string[] music = FullPaths(given, Music);
        string[] pairs = FullPaths(given, Pairs);
        if (pairs.Length % 2 != 0)
        {
            throw new UsageException("--pair takes two files: a recording, then its reference");
        }

        if (music.Length == 0 && pairs.Length == 0 && earlier is null)
        {
            throw new UsageException("--music DIR is required");
        }

        string? SoundFolder(SoundKind kind) => given.GetValue(Sounds[kind]) is { } folder ? Path.GetFullPath(folder) : earlier?.Sounds.GetValueOrDefault(kind);

        return new DataFolders(music.Length > 0 ? music : earlier?.Music ?? [], Sounds.Keys.ToDictionary(kind => kind, SoundFolder))
        {
            Pairs = pairs.Length > 0 ? [.. pairs.Chunk(2).Select(files => new PairFiles(files[0], files[1]))] : earlier?.Pairs ?? [],
        };
    }

    private static string[] FullPaths(ParseResult given, Option<string[]> option) => [.. (given.GetValue(option) ?? []).Select(Path.GetFullPath)];
}
