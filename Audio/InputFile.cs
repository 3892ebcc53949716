using Afp.Audio.Lists;

namespace Afp.Audio;

/// <summary>One input that a user named, directly or through a folder or list. It has an error if it cannot be used.</summary>
internal sealed record InputFile(string Path, string? Error = null)
{
    /// <summary>What the user gave it, in a table or beside its name.</summary>
    public TagSet Tags { get; init; } = TagSets.Empty;

    public FilePart Part { get; init; }

    /// <summary>Whether afp came upon it, or upon its cue sheet, and the user did not name it.</summary>
    public bool IsFound { get; init; }

    /// <summary>For the image of a disc, which only its cue sheet explains.</summary>
    public RawPcmFormat? Raw { get; init; }

    /// <summary>For a track of a cue sheet.</summary>
    public SheetEntry? Sheet { get; init; }

    public static InputFile Named(string path) => new(LegacyPath.Respell(path));

    /// <summary>The path that a track from it gets.</summary>
    public string TrackPath() => this switch
    {
        { Error: not null } => "",
        { Path: AudioFiles.StandardInput } => StandardInput.Name,
        _ => System.IO.Path.GetFullPath(Path),
    };

    public AudioReader Open(ReadOptions options) => this switch
    {
        { Error: not null } => throw new AudioException(Path, Error),
        { Path: AudioFiles.StandardInput } => AudioReader.Open(new StandardInput(options.Cancellation), StandardInput.Name, options),
        _ => AudioReader.Open(Path, options with { Raw = Raw ?? options.Raw }),
    };
}
