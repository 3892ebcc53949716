using System.Buffers;

namespace Afp.Dsp;

/// <summary>A scratch buffer from the shared pool. It starts with arbitrary contents.</summary>
internal readonly struct Pooled<T>(int length) : IDisposable
{
    private readonly T[] _array = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => _array.AsSpan(0, length);

    public Memory<T> Memory => _array.AsMemory(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}
