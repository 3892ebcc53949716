using System.Text.Unicode;
using Microsoft.Win32.SafeHandles;

namespace Afp.Audio;

/// <summary>
/// Reaches a file on Linux whose path is not UTF-8, which .NET cannot open. afp spells such a name as Windows-1252
/// reads it, and finds its bytes again from that.
/// </summary>
internal sealed unsafe partial class LegacyPath : IDisposable
{
    private const string Libc = "libc";
    private const int WorkingFolder = -100;

    // O_PATH and O_CLOEXEC: a descriptor that only names the file, so that a pipe does not block and no lock is dropped.
    private const int NameOnly = 0x200000 | 0x80000;

    // In struct dirent and struct statx, which are the same on all 64-bit Linux.
    private const int TypeOffset = 18;
    private const int NameOffset = 19;
    private const byte FolderType = 4;
    private const byte LinkType = 10;
    private const int StatusBytes = 256;
    private const int SizeOffset = 40;
    private const int ModifiedOffset = 112;
    private const int OfDescriptor = 0x1000;
    private const int SizeAndModified = 0x200 | 0x40;

    // Any bytes survive a trip through it.
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private readonly SafeFileHandle _handle;

    private LegacyPath(int descriptor) => _handle = new SafeFileHandle(descriptor, ownsHandle: true);

    /// <summary>A path that .NET can use, until this is disposed.</summary>
    public string Alias => $"/proc/self/fd/{Descriptor}";

    private int Descriptor => (int)_handle.DangerousGetHandle();

    /// <summary>Whether .NET has put U+FFFD for bytes of it, as it does in a folder's names and in arguments.</summary>
    public static bool IsGarbled(string name) => name.Contains('\uFFFD', StringComparison.Ordinal);

    public static string Spell(ReadOnlySpan<byte> name) => (Utf8.IsValid(name) ? Encoding.UTF8 : Western).GetString(name);

    /// <summary>Null if the path needs no help, or there is no such file.</summary>
    public static LegacyPath? Find(string path)
    {
        if (!OperatingSystem.IsLinux() || Ascii.IsValid(path) || path.Contains('\0', StringComparison.Ordinal) || Path.Exists(path))
        {
            return null;
        }

        LegacyPath? reached = Open(WorkingFolder, Path.IsPathRooted(path) ? "/"u8 : "."u8);
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            using LegacyPath? folder = reached;
            reached = folder?.Child(name);
        }

        return reached;
    }

    /// <summary>A garbled path as afp spells it. It is left as it is unless exactly one file fits.</summary>
    public static string Respell(string path)
    {
        if (!OperatingSystem.IsLinux() || !IsGarbled(path) || Path.Exists(path))
        {
            return path;
        }

        string folder = Respell(Path.GetDirectoryName(path) ?? "");
        string name = Path.GetFileName(path);
        using LegacyPath? legacy = Find(folder);
        string[] fitting =
        [
            .. RawEntries(legacy?.Alias ?? Path.Combine(folder, "."))
                .Where(entry => Encoding.UTF8.GetString(entry.Name) == name)
                .Select(entry => Spell(entry.Name)),
        ];
        return Path.Join(folder, fitting is [string only] ? only : name);
    }

    /// <summary>The entries of a folder whose names are not UTF-8. One whose spelling is another file's stays garbled.</summary>
    public static IEnumerable<FolderEntry> EntriesOf(string folder)
    {
        foreach ((byte[] bytes, byte type) in RawEntries(folder).Where(entry => !Utf8.IsValid(entry.Name)))
        {
            string name = Spell(bytes);
            name = Path.Exists(Path.Join(folder, name)) ? Encoding.UTF8.GetString(bytes) : name;
            bool isFolder = type == FolderType || (type != LinkType && Disk.IsFolder(Path.Join(folder, name)));
            yield return new FolderEntry(name, isFolder, type == LinkType);
        }
    }

    /// <summary>Null for a folder.</summary>
    public FileStamp? Stamp()
    {
        byte* status = stackalloc byte[StatusBytes];
        if (Directory.Exists(Alias) || statx(Descriptor, "\0"u8, OfDescriptor, SizeAndModified, status) != 0)
        {
            return null;
        }

        long seconds = *(long*)(status + ModifiedOffset);
        uint nanoseconds = *(uint*)(status + ModifiedOffset + sizeof(long));
        return new FileStamp(*(long*)(status + SizeOffset), DateTime.UnixEpoch.Ticks + (seconds * TimeSpan.TicksPerSecond) + (nanoseconds / TimeSpan.NanosecondsPerTick));
    }

    public void Dispose() => _handle.Dispose();

    private static LegacyPath? Open(int folder, ReadOnlySpan<byte> name) => openat(folder, [.. name, 0], NameOnly) is >= 0 and int descriptor ? new(descriptor) : null;

    private static List<(byte[] Name, byte Type)> RawEntries(string folder)
    {
        var entries = new List<(byte[], byte)>();
        nint listing = opendir(folder);
        if (listing == 0)
        {
            return entries;
        }

        for (byte* entry = readdir(listing); entry is not null; entry = readdir(listing))
        {
            entries.Add((MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + NameOffset).ToArray(), entry[TypeOffset]));
        }

        _ = closedir(listing);
        return entries;
    }

    [LibraryImport(Libc)]
    private static partial int openat(int folder, ReadOnlySpan<byte> name, int flags);

    [LibraryImport(Libc)]
    private static partial int statx(int folder, ReadOnlySpan<byte> name, int flags, int mask, byte* status);

    [LibraryImport(Libc, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint opendir(string path);

    [LibraryImport(Libc)]
    private static partial byte* readdir(nint listing);

    [LibraryImport(Libc)]
    private static partial int closedir(nint listing);

    private LegacyPath? Child(string name)
    {
        byte[] western = Western.GetBytes(name);
        return Open(Descriptor, Encoding.UTF8.GetBytes(name)) ?? (Spell(western) == name ? Open(Descriptor, western) : null);
    }
}
