using Afp.Augment.Steps;
using Afp.UserInput;

namespace Afp.Augment;

/// <summary>The seven chains of Akesbi (2022), one for the wider range of real phones, and three from the papers on restoration.</summary>
internal static class Presets
{
    private static readonly Response Room = new(SoundKind.Room);

    public static Chain NoiseLight { get; } = new("noise-light", [new BackgroundNoise((5, 10))]);

    public static Chain NoiseMedium { get; } = new("noise-medium", [new BackgroundNoise((0, 5))]);

    public static Chain NoiseHard { get; } = new("noise-hard", [new BackgroundNoise((-10, -5))]);

    public static Chain Reverb { get; } = new("reverb", [Room]);

    public static Chain ReverbNoise { get; } = new("reverb-noise", [Room, new BackgroundNoise((-10, -5))]);

    public static Chain CompleteLight { get; } = new("complete-light",
    [
        new HighPass((0, 30)), Room, new BackgroundNoise((0, 5)), new Gain((-0.5, 0.5)), new Clipping((0, 0.0001)),
        new LowPass((3500, 10000)), new HighPass((0, 20)),
    ]);

    public static Chain CompleteHard { get; } = new("complete-hard",
    [
        new HighPass((0, 150)), Room, new BackgroundNoise((-10, -5)), new Sometimes(0.3, new Gain((-5, 5))), new Clipping((0, 0.01)),
        new LowPass((2400, 3000)), new HighPass((30, 150)),
    ]);

    public static Chain Phone { get; } = new("phone",
    [
        new Either(new SmallSpeaker((200, 700), (0.05, 0.5)), 0.5, new Response(SoundKind.Loudspeaker)),
        Room,
        new Either(new BackgroundNoise((-5, 10)), 0.6, new Babble((-5, 10), (3, 10))),
        new Sometimes(0.25, new Talker((-5, 10))),
        new Response(SoundKind.Microphone),
        new Sometimes(0.5, new AutomaticGain((0.3, 0.9), (0.2, 2))),
        new Sometimes(0.3, new Clipping((0, 0.01))),
        new CodecDamage((8, 20), (4000, 8000)),
    ]);

    /// <summary>The low-quality recording of Kandpal et al. (2022).</summary>
    public static Chain Amateur { get; } = new("amateur", [Room, new BackgroundNoise((5, 30)), new Equaliser((-15, 15)) { KeepsLevel = true }, new HighPass(35)]);

    public static Chain Gramophone { get; } = new("gramophone", [new RecordCrackle((10, 40), (30, 300))]);

    public static Chain Tape { get; } = new("tape", [new TapeHiss((10, 40))]);

    public static IReadOnlyList<Chain> Paper { get; } = [NoiseLight, NoiseMedium, NoiseHard, Reverb, ReverbNoise, CompleteLight, CompleteHard];

    /// <summary>Those that are hard to identify, which evaluations run unless told otherwise.</summary>
    public static IReadOnlyList<Chain> Usual { get; } = [.. Paper, Phone];

    public static IReadOnlyList<Chain> All { get; } = [.. Usual, Amateur, Gramophone, Tape];

    /// <summary>A preset by name, or a chain file by path.</summary>
    public static Chain Find(string nameOrPath)
    {
        if (All.FirstOrDefault(preset => preset.Name.Equals(nameOrPath, StringComparison.OrdinalIgnoreCase)) is { } found)
        {
            return found;
        }

        return nameOrPath.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || File.Exists(nameOrPath)
            ? ChainFile.Read(nameOrPath)
            : throw new UsageException($"unknown preset '{nameOrPath}'; choose {string.Join(", ", All.Select(preset => preset.Name))}, or a .json chain file");
    }
}
