using Afp.Audio;

namespace Afp.Recognition;

/// <summary>Opens what users name.</summary>
internal static class Inputs
{
    public const string StandardInputName = "standard input";

    public static AudioReader Open(InputFile file, RawPcmFormat? raw = null) =>
        file.Error is not null ? throw new AudioException(file.Path, file.Error)
        : file.Path == AudioFiles.StandardInput ? AudioReader.Open(Console.OpenStandardInput(), StandardInputName, raw)
        : AudioReader.Open(file.Path, raw);
}
