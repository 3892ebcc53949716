using Afp.Audio;

namespace Afp.Recognition;

/// <summary>Opens what users name.</summary>
internal static class Inputs
{
    private const string StandardInputName = "standard input";

    public static AudioReader Open(InputFile file, ReadOptions options = default)
    {
        if (file.Error is not null)
        {
            throw new AudioException(file.Path, file.Error);
        }

        if (file.Path == AudioFiles.StandardInput)
        {
            return AudioReader.Open(Console.OpenStandardInput(), StandardInputName, options);
        }

        return AudioReader.Open(file.Path, options);
    }

    /// <summary>The path that a track from this input gets.</summary>
    public static string TrackPath(InputFile file) => file.Path == AudioFiles.StandardInput ? StandardInputName : Path.GetFullPath(file.Path);
}
