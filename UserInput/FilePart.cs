namespace Afp.UserInput;

/// <summary>Which of a file's audio is meant. The default is all of the stream that a player would choose.</summary>
/// <param name="Stream">The number of an audio stream, from 0.</param>
/// <param name="Start">Where it begins.</param>
/// <param name="End">Where it ends; null at the end of the file.</param>
public readonly record struct FilePart(int? Stream = null, TimeSpan Start = default, TimeSpan? End = null)
{
    public bool IsCut => Start > TimeSpan.Zero || End is not null;
}
