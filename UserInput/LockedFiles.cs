namespace Afp.UserInput;

/// <summary>
/// The files on which this process takes POSIX locks. Closing any descriptor of such a file drops them all, so code
/// that opens whatever it is given asks here first.
/// </summary>
public static class LockedFiles
{
    private static readonly List<string> Paths = [];

    public static void Add(string path)
    {
        lock (Paths)
        {
            Paths.Add(Links.Resolve(path));
        }
    }

    public static void Remove(string path)
    {
        lock (Paths)
        {
            Paths.Remove(Links.Resolve(path));
        }
    }

    public static bool Contains(string path)
    {
        lock (Paths)
        {
            return Paths.Count > 0 && Paths.Contains(Links.Resolve(path));
        }
    }
}
