using System.Buffers;

namespace Afp.Dsp;

/// <summary>A scratch buffer from the shared pool. It starts on a <see cref="CacheLine"/>, with arbitrary contents.</summary>
public readonly struct Pooled<T> : IDisposable
{
    private readonly T[] _array;
    private readonly int _start;
    private readonly int _length;

    public Pooled(int length)
    {
        _array = ArrayPool<T>.Shared.Rent(length + CacheLine.SpareItems<T>());
        _start = CacheLine.FirstIndex(_array);
        _length = length;
    }

    public Span<T> Span => _array.AsSpan(_start, _length);

    public Memory<T> Memory => _array.AsMemory(_start, _length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}
