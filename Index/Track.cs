namespace Afp;

/// <summary>A reference recording in a catalogue.</summary>
/// <param name="Id">16 hex digits of a hash of the audio without its tags: the same in every catalogue.</param>
/// <param name="Path">The absolute path that it was ingested from, or the name given with a stream.</param>
/// <param name="Title">The title tag, or else the file's name without its extension.</param>
/// <param name="Artist">The artist tag, if there is one.</param>
/// <param name="Duration">Its length.</param>
public sealed record Track(string Id, string Path, string Title, string? Artist, TimeSpan Duration);
