using Afp.Audio;

namespace Afp.Recognition;

/// <summary>Opens what users name.</summary>
internal static class Inputs
{
    private const string StandardInputName = "standard input";

    public static AudioReader Open(InputFile file, RawPcmFormat? raw = null)
    {
        if (file.Error is not null)
        {
            throw new AudioException(file.Path, file.Error);
        }

        if (file.Path == AudioFiles.StandardInput)
        {
            return AudioReader.Open(Console.OpenStandardInput(), StandardInputName, raw);
        }

        return AudioReader.Open(file.Path, raw);
    }

    /// <summary>The path that a track from this input gets.</summary>
    public static string TrackPath(InputFile file) => file.Path == AudioFiles.StandardInput ? StandardInputName : Path.GetFullPath(file.Path);
}
