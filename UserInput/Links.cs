namespace Afp.UserInput;

/// <summary>Sees through symbolic links.</summary>
public static class Links
{
    private const int MostLinks = 40;

    /// <summary>The absolute path with every link in it followed. The file need not exist.</summary>
    public static string Resolve(string path)
    {
        int linksLeft = MostLinks;
        return Resolve(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), ref linksLeft);
    }

    public static bool AreSameFile(string first, string second) => string.Equals(
        Resolve(first), Resolve(second), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static string Resolve(string full, ref int linksLeft)
    {
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        parent = Resolve(parent, ref linksLeft);
        string here = Path.Join(parent, Path.GetFileName(full));
        return new FileInfo(here).LinkTarget is { } target && linksLeft-- > 0
            ? Resolve(Path.TrimEndingDirectorySeparator(Path.GetFullPath(target, parent)), ref linksLeft)
            : here;
    }
}
