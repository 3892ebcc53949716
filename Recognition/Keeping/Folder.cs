namespace Afp.Recognition.Keeping;

/// <summary>A folder or file that a user names, for matching stored paths against. It need not exist.</summary>
internal sealed class Folder
{
    private readonly string[] _spellings;

    public Folder(string name)
    {
        // An empty name, as an unset shell variable gives, must not mean the whole working folder.
        if (string.IsNullOrWhiteSpace(name))
        {
            throw new UsageException("an empty name is no folder");
        }

        Name = LegacyPath.Respell(name);
        FullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Name));

        // An export from Windows has paths that are not absolute here, and can only be matched as they are written.
        bool isForeign = Name is [_, ':', '\\', ..] or ['\\', '\\', ..] && !Path.IsPathRooted(Name);
        _spellings = isForeign ? [Name.TrimEnd('\\')] : [FullPath, Links.Resolve(Name)];
        Separator = isForeign ? '\\' : Path.DirectorySeparatorChar;
    }

    public string Name { get; }

    public string FullPath { get; }

    private char Separator { get; }

    public bool Holds(string path) => RestOf(path) is not null;

    /// <summary>The way on from here to a path, which is empty for this one itself; null if it lies elsewhere.</summary>
    public string? RestOf(string path)
    {
        foreach (string spelling in _spellings.Where(spelling => path.StartsWith(spelling, StringComparison.Ordinal)))
        {
            string rest = path[spelling.Length..];
            if (rest.Length == 0 || rest[0] == Separator || spelling.EndsWith(Separator))
            {
                return rest.TrimStart(Separator).Replace(Separator, Path.DirectorySeparatorChar);
            }
        }

        return null;
    }
}
