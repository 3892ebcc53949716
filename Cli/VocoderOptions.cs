using Afp.Denoiser.Restoration;

namespace Afp.Cli;

/// <summary>The options of every command that runs Mel2Mel.</summary>
internal static class VocoderOptions
{
    public static Option<string?> Vocoder { get; } = OptionKinds.Choice(
        "--vocoder", $"mel2mel: the way back to sound. Default: {Vocoders.Default}; the others are slower, and measure worse.", Vocoders.All);

    public static Option<string?> Model { get; } = OptionKinds.Text("--vocoder-model", "FILE", "Your own weights for diffwave.");

    public static RestorationOptions WithVocoder(this RestorationOptions options, ParseResult given)
    {
        string vocoder = given.GetValue(Vocoder) ?? Vocoders.Default;
        string? modelPath = given.GetValue(Model);
        if (modelPath is not null && vocoder != Vocoders.DiffWave)
        {
            throw new UsageException("--vocoder-model needs --vocoder diffwave");
        }

        return options with { Vocoder = vocoder, VocoderPath = modelPath };
    }
}
