namespace Afp.Storage.Segments;

/// <summary>
/// The folder in which parts from a server are kept, a file for each. Those that were opened longest ago make room for new ones.
/// </summary>
internal sealed record DiskCache(string Folder, long MostBytes)
{
    public const string FolderVariable = "AFP_DISK_CACHE";

    private const string SizeVariable = "AFP_DISK_CACHE_MB";
    private const long UsualMegabytes = 8192;
    private const string Extension = ".afp-part";

    // A part that was opened this lately is taken to be in use, or a catalogue larger than the cache would push out its own.
    private static readonly TimeSpan InUse = TimeSpan.FromMinutes(10);

    public static DiskCache FromEnvironment()
    {
        string? folder = Environment.GetEnvironmentVariable(FolderVariable);
        long mostBytes = CacheSize.FromEnvironment(SizeVariable) ?? UsualMegabytes << 20;
        return new(string.IsNullOrEmpty(folder) ? Path.Join(CatalogLocation.DataFolder, "cache") : folder, mostBytes);
    }

    /// <summary>Null if there is no room, or the folder cannot be written to.</summary>
    public MappedFile? TryOpen(BlobRun run)
    {
        long bytes = (long)run.Extent.Count * CachedBlobs.SlotBytes;
        try
        {
            return bytes > 0 && (File.Exists(PathOf(run)) || TryMakeRoom(bytes)) ? Open(PathOf(run), bytes) : null;
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            return null;
        }
    }

    /// <summary>A process that has the file open can still read it.</summary>
    public void Forget(BlobRun run)
    {
        try
        {
            File.Delete(PathOf(run));
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            // It goes when its room is needed.
        }
    }

    private static bool IsRefusal(Exception failure) => failure is IOException or UnauthorizedAccessException or ArgumentException;

    private string PathOf(BlobRun run) =>
        Path.Join(Folder, $"{run.Segment.Salt:x16}-{run.Extent.First}-{run.Extent.Count}{Extension}");

    private bool TryMakeRoom(long bytes)
    {
        FileInfo[] files = Directory.CreateDirectory(Folder).GetFiles($"*{Extension}");
        long excessBytes = bytes + files.Sum(file => file.Length) - MostBytes;
        IEnumerable<FileInfo> idle = files.Where(file => DateTime.UtcNow - file.LastWriteTimeUtc > InUse);
        foreach (FileInfo oldest in idle.OrderBy(file => file.LastWriteTimeUtc).TakeWhile(_ => excessBytes > 0))
        {
            excessBytes -= oldest.Length;
            oldest.Delete();
        }

        return excessBytes <= 0;
    }

    private static MappedFile Open(string path, long bytes)
    {
        const FileShare WithEveryone = FileShare.ReadWrite | FileShare.Delete;
        var options = new FileStreamOptions { Mode = FileMode.OpenOrCreate, Access = FileAccess.ReadWrite, Share = WithEveryone };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        var file = new FileStream(path, options);
        if (file.Length < bytes)
        {
            file.SetLength(bytes);
        }

        File.SetLastWriteTimeUtc(file.SafeFileHandle, DateTime.UtcNow);
        return new MappedFile(file);
    }
}
