namespace Afp;

/// <summary>The size of a catalogue.</summary>
/// <param name="Tracks">How many tracks it holds.</param>
/// <param name="Duration">Their total length.</param>
/// <param name="Postings">How many entries its index holds.</param>
/// <param name="Bytes">The file's size; in Redis, the size of the values, without the server's overhead.</param>
/// <param name="Format">The version of its format.</param>
public sealed record CatalogStats(int Tracks, TimeSpan Duration, long Postings, long Bytes, int Format);

/// <summary>One page of the tracks that a search of their text found.</summary>
/// <param name="Tracks">The page.</param>
/// <param name="Total">How many were found in all.</param>
public sealed record SearchResult(IReadOnlyList<Track> Tracks, int Total);

/// <summary>What an import did.</summary>
/// <param name="Added">How many tracks were new.</param>
/// <param name="AlreadyPresent">How many the catalogue had already.</param>
public sealed record ImportResult(int Added, int AlreadyPresent);

/// <summary>What a check found.</summary>
/// <param name="Tracks">How many tracks have their record and all their peaks.</param>
/// <param name="Problems">Each piece of damage, as a sentence.</param>
/// <param name="UnusedBlobs">Values that nothing refers to: left by an interrupted run, or being written by a running one. They only take room.</param>
/// <param name="Repaired">Whether the problems were then mended and the unused values deleted.</param>
public sealed record CheckResult(int Tracks, IReadOnlyList<string> Problems, int UnusedBlobs, bool Repaired)
{
    /// <summary>Whether the catalogue can now answer for every track that it lists.</summary>
    public bool IsWhole => Repaired || Problems.Count == 0;
}
