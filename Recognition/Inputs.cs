namespace Afp.Recognition;

/// <summary>Opens what users name.</summary>
internal static class Inputs
{
    public static AudioReader Open(InputFile file, ReadOptions options)
    {
        if (file.Error is not null)
        {
            throw new AudioException(file.Path, file.Error);
        }

        if (file.Path == AudioFiles.StandardInput)
        {
            return AudioReader.Open(new StandardInput(options.Cancellation), StandardInput.Name, options);
        }

        return AudioReader.Open(file.Path, options with { Raw = file.Raw ?? options.Raw });
    }

    /// <summary>The path that a track from this input gets.</summary>
    public static string TrackPath(InputFile file) => file switch
    {
        { Error: not null } => "",
        { Path: AudioFiles.StandardInput } => StandardInput.Name,
        _ => Path.GetFullPath(file.Path),
    };
}
