using Afp.Augment.Sounds;

namespace Afp.Augment;

internal enum SoundKind
{
    Noise,
    Room,
    Speech,
    Loudspeaker,
    Microphone,
}

/// <summary>The sounds that degradations draw on: the user's folders, and generated ones for any kind without a folder.</summary>
internal sealed class SoundLibrary
{
    private readonly Dictionary<SoundKind, SoundBank> _banks = new()
    {
        [SoundKind.Noise] = SoundBank.Generated("generated noise", 24, GeneratedNoise.Make),
        [SoundKind.Room] = SoundBank.Generated("simulated room", 64, SimulatedResponses.Room),
        [SoundKind.Speech] = SoundBank.Generated("generated voice", 16, GeneratedSpeech.Make),
        [SoundKind.Loudspeaker] = SoundBank.Generated("simulated loudspeaker", 64, SimulatedResponses.Loudspeaker),
        [SoundKind.Microphone] = SoundBank.Generated("simulated microphone", 64, SimulatedResponses.Microphone),
    };

    /// <summary>What users call a folder of each kind.</summary>
    public static IReadOnlyDictionary<SoundKind, string> FolderNames { get; } = new Dictionary<SoundKind, string>
    {
        [SoundKind.Noise] = "noise",
        [SoundKind.Room] = "rooms",
        [SoundKind.Speech] = "speech",
        [SoundKind.Loudspeaker] = "loudspeakers",
        [SoundKind.Microphone] = "microphones",
    };

    public SoundBank this[SoundKind kind] => _banks[kind];

    public IEnumerable<string> Paths => _banks.Values.SelectMany(bank => bank.Paths);

    public IEnumerable<SoundKind> GeneratedKindsUsed => _banks.Where(bank => bank.Value is { IsGenerated: true, WasUsed: true }).Select(bank => bank.Key);

    public static SoundLibrary FromFolders(IEnumerable<KeyValuePair<SoundKind, string?>> folders, CancellationToken cancellation = default)
    {
        var library = new SoundLibrary();
        foreach ((SoundKind kind, string? folder) in folders)
        {
            library._banks[kind] = folder is null ? library[kind] : SoundBank.FromFolder(folder, cancellation);
        }

        return library;
    }
}
