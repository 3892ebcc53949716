using System.Runtime.ExceptionServices;

namespace Afp.Audio.Compressed;

/// <summary>Lends a stream to native code. An exception cannot cross native frames, so it is kept for later.</summary>
internal sealed unsafe class NativeStream : IDisposable
{
    private readonly Stream _stream;
    private GCHandle _handle;
    private ExceptionDispatchInfo? _failure;

    public NativeStream(Stream stream)
    {
        _stream = stream;
        _handle = GCHandle.Alloc(this);
    }

    public nint Handle => GCHandle.ToIntPtr(_handle);

    public static NativeStream From(nint handle) => (NativeStream)GCHandle.FromIntPtr(handle).Target!;

    public int Read(byte* buffer, int size) => (int)Guard(() => _stream.Read(new Span<byte>(buffer, size)), 0);

    public int Write(byte* buffer, int size) => (int)Guard(() =>
    {
        _stream.Write(new ReadOnlySpan<byte>(buffer, size));
        return size;
    }, 0);

    public long Seek(long offset, int whence)
    {
        if (!_stream.CanSeek)
        {
            return -1;
        }

        return Guard(() =>
        {
            long target = (whence & 3) switch { 0 => offset, 1 => _stream.Position + offset, _ => _stream.Length + offset };
            return (whence & Libav.SeekForSize) != 0 ? _stream.Length : target < 0 ? -1 : _stream.Position = Math.Min(target, _stream.Length);
        }, -1);
    }

    public void ThrowIfFailed() => _failure?.Throw();

    public void Dispose()
    {
        if (_handle.IsAllocated)
        {
            _handle.Free();
        }
    }

    private long Guard(Func<long> operation, long onFailure)
    {
        try
        {
            return _failure is null ? operation() : onFailure;
        }
        catch (Exception failure)
        {
            _failure = ExceptionDispatchInfo.Capture(failure);
            return onFailure;
        }
    }
}
