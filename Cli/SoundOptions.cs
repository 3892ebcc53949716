using Afp.Augment;

namespace Afp.Cli;

/// <summary>The options of every command that degrades audio.</summary>
internal static class SoundOptions
{
    private static readonly Dictionary<SoundKind, Option<string?>> Folders = SoundLibrary.FolderNames.ToDictionary(pair => pair.Key, pair => OptionKinds.Text($"--{pair.Value}", "DIR", pair.Key switch
    {
        SoundKind.Noise or SoundKind.Speech => $"Recordings of {pair.Value}. Default: generated.",
        _ => $"Impulse responses of {pair.Value}. Default: simulated.",
    }));

    private static readonly Option<long> SeedOption = new("--seed") { Description = "The same seed gives the same result.", HelpName = "N", DefaultValueFactory = _ => 1 };

    public static string PresetHelp => $"{string.Join(", ", Presets.All.Select(preset => preset.Name))}, or a .json chain file";

    public static Option[] All => [.. Folders.Values, SeedOption, Options.Threads];

    public static long Seed(this ParseResult given) => given.GetValue(SeedOption);

    public static SoundLibrary Sounds(this ParseResult given, CancellationToken cancellation) =>
        SoundLibrary.FromFolders(Folders.ToDictionary(pair => pair.Key, pair => given.GetValue(pair.Value)), cancellation);

    public static void SayWhatWasGenerated(SoundLibrary sounds)
    {
        if (sounds.GeneratedKindsUsed.Select(kind => SoundLibrary.FolderNames[kind]).ToArray() is { Length: > 0 } names)
        {
            Messages.Say($"used {string.Join(", ", names.Select(name => $"{(name is "noise" or "speech" ? "generated" : "simulated")} {name}"))}; "
                + $"for real ones give {string.Join(", ", names.Select(name => $"--{name}"))}");
        }
    }
}
