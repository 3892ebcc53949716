using System.IO.MemoryMappedFiles;

namespace Afp.Storage.Segments;

/// <summary>
/// A file of a fixed size that is read through memory. Queries may still use it when its segment has been merged away, so it is
/// closed by the collector.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Its handles close themselves.")]
internal sealed class MappedFile
{
    private readonly FileStream _file;
    private readonly MemoryMappedViewAccessor _view;

    public MappedFile(FileStream file)
    {
        _file = file;
        using var map = MemoryMappedFile.CreateFromFile(file, mapName: null, capacity: 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        _view = map.CreateViewAccessor(offset: 0, size: 0, MemoryMappedFileAccess.Read);
    }

    /// <summary>Valid for as long as this is kept alive.</summary>
    public unsafe ReadOnlySpan<byte> Read(long position, int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(position + length, _view.Capacity);
        return new((byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle() + position, length);
    }

    /// <summary>Not through the memory, where a place that was never written could end the process if the disk is full.</summary>
    public int ReadInt32(long position)
    {
        int value = 0;
        RandomAccess.Read(_file.SafeFileHandle, MemoryMarshal.AsBytes(new Span<int>(ref value)), position);
        return value;
    }

    /// <summary>False if the disk is full.</summary>
    public bool TryWrite(long position, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_file.SafeFileHandle, bytes, position);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
