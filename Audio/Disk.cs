namespace Afp.Audio;

/// <summary>A file's size, and when it was last written, in ticks of UTC.</summary>
internal readonly record struct FileStamp(long Bytes, long ModifiedTicks);

/// <summary>A file or folder inside a folder.</summary>
internal readonly record struct FolderEntry(string Name, bool IsFolder, bool IsLink);

/// <summary>Users' files and folders, whatever the encoding of their names.</summary>
internal static class Disk
{
    public static bool IsFolder(string path)
    {
        using LegacyPath? legacy = LegacyPath.Find(path);
        return Directory.Exists(legacy?.Alias ?? path);
    }

    public static bool Exists(string path)
    {
        using LegacyPath? legacy = LegacyPath.Find(path);
        return legacy is not null || Path.Exists(path);
    }

    /// <summary>Whether what the user gave as a file is a URL instead.</summary>
    public static bool IsUrl(string path) => UrlSecrets.MayBeIn(path) && !Exists(path);

    /// <summary>What an input is called in results and messages: a path as it is, and a URL without its secrets.</summary>
    public static string ShownName(string path) => IsUrl(path) ? UrlSecrets.Hide(path) : path;

    /// <summary>Whether it is a name like /dev/stdin, which stands for another file in each process.</summary>
    public static bool NamesDescriptor(string path) => path == "/dev/stdin" || Path.GetDirectoryName(path) is "/dev/fd" or "/proc/self/fd";

    /// <summary>Whether a file is surely not there, as against out of reach for want of a permission or of a network.</summary>
    public static bool IsGone(string path)
    {
        try
        {
            return StampOf(path) is null && File.GetAttributes(Links.Resolve(path)).HasFlag(FileAttributes.Directory);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return failure is FileNotFoundException or DirectoryNotFoundException;
        }
    }

    /// <summary>Null if there is no such file. Links are followed. A pipe or a device has no bytes.</summary>
    public static FileStamp? StampOf(string path)
    {
        using LegacyPath? legacy = LegacyPath.Find(path);
        if (legacy is not null)
        {
            return legacy.Stamp();
        }

        return File.Exists(path) && new FileInfo(Links.Resolve(path)) is { Exists: true } file ? new FileStamp(file.Length, file.LastWriteTimeUtc.Ticks) : null;
    }

    public static FileStream OpenRead(string path)
    {
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
        {
            throw new FileNotFoundException();
        }

        if (LockedFiles.Contains(path))
        {
            throw new IOException("this is the catalogue, not audio");
        }

        using LegacyPath? legacy = LegacyPath.Find(path);
        return new FileStream(legacy?.Alias ?? path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
    }

    public static List<FolderEntry> List(string folder)
    {
        using LegacyPath? legacy = LegacyPath.Find(folder);
        string reachable = legacy?.Alias ?? folder;
        List<FolderEntry> entries =
            [.. new DirectoryInfo(reachable).EnumerateFileSystemInfos().Select(entry => new FolderEntry(entry.Name, entry is DirectoryInfo, entry.LinkTarget is not null))];
        if (OperatingSystem.IsLinux() && entries.RemoveAll(entry => LegacyPath.IsGarbled(entry.Name) && !Path.Exists(Path.Join(reachable, entry.Name))) > 0)
        {
            // Such a link could not be told from its target, so it is not followed to a folder.
            entries.AddRange(LegacyPath.EntriesOf(reachable));
        }

        return entries;
    }
}
