namespace Afp.Common;

/// <summary>Scratch files that only their owner can read.</summary>
internal static class TemporaryFile
{
    /// <summary>It vanishes when it is closed.</summary>
    public static FileStream Open() => Create(FileOptions.DeleteOnClose);

    /// <summary>The path of a copy that another program can open. The caller deletes it.</summary>
    public static string CopyOf(Stream content)
    {
        using FileStream copy = Create(FileOptions.None);
        try
        {
            content.CopyTo(copy);
            copy.Flush();
            return copy.Name;
        }
        catch
        {
            File.Delete(copy.Name);
            throw;
        }
    }

    private static FileStream Create(FileOptions kind)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Share = FileShare.Delete, Options = kind };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(Path.Combine(Path.GetTempPath(), $"afp-{Guid.NewGuid():N}"), options);
    }
}
