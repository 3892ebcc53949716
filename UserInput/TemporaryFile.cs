namespace Afp.UserInput;

/// <summary>Scratch files that only their owner can read, and that do not outlast the process, however it ends.</summary>
public static class TemporaryFile
{
    /// <summary>It vanishes when it is closed.</summary>
    public static FileStream Open()
    {
        if (OperatingSystem.IsWindows())
        {
            return Create(FileOptions.DeleteOnClose);
        }

        // Here .NET itself would delete it at closing, which a killed process never reaches. An open file needs no name.
        FileStream file = Create(FileOptions.None);
        File.Delete(file.Name);
        return file;
    }

    /// <summary>A copy that another program can open by a path, until it is disposed.</summary>
    public static SharedCopy CopyOf(Stream content)
    {
        // Only Linux has a path to a file without a name.
        FileStream file = OperatingSystem.IsLinux() ? Open() : Create(FileOptions.None);
        var copy = new SharedCopy(file);
        try
        {
            content.CopyTo(file);
            file.Flush();
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private static FileStream Create(FileOptions kind)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Share = FileShare.Read | FileShare.Delete, Options = kind };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(Path.Combine(Path.GetTempPath(), $"afp-{Guid.NewGuid():N}"), options);
    }

    public sealed class SharedCopy(FileStream file) : IDisposable
    {
        public string Path { get; } = OperatingSystem.IsLinux() ? $"/proc/{Environment.ProcessId}/fd/{file.SafeFileHandle.DangerousGetHandle()}" : file.Name;

        public void Dispose()
        {
            File.Delete(file.Name);
            file.Dispose();
        }
    }
}
