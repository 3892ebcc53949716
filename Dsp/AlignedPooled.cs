using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Afp.Dsp;

/// <summary>A <see cref="Pooled{T}"/> that starts on a cache line, so that no vector of it straddles two.</summary>
internal readonly struct AlignedPooled<T> : IDisposable
    where T : unmanaged
{
    private const int LineBytes = 64;

    private readonly T[] _array;
    private readonly int _start;
    private readonly int _length;

    // The array is not pinned. If the collector moves it, the buffer is slower but still right.
    public AlignedPooled(int length)
    {
        int itemBytes = Unsafe.SizeOf<T>();
        _array = ArrayPool<T>.Shared.Rent(length + (LineBytes / itemBytes));
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0);
        _start = (int)(-address & (LineBytes - 1)) / itemBytes;
        _length = length;
    }

    public Span<T> Span => _array.AsSpan(_start, _length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}
