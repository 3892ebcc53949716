using System.Buffers;

namespace Afp.Fingerprint;

/// <summary>
/// A value for each frame and bin, frame by frame, in a pooled buffer. Disposing is optional and only saves
/// the collector's work.
/// </summary>
internal sealed class Spectrogram : IDisposable
{
    private readonly int _start;
    private float[] _values;

    public Spectrogram(int frames, int bins)
    {
        Frames = frames;
        Bins = bins;
        _values = ArrayPool<float>.Shared.Rent((frames * bins) + CacheLine.SpareItems<float>());
        _start = CacheLine.FirstIndex(_values);
    }

    public int Frames { get; }

    public int Bins { get; }

    public Span<float> Values => _values.AsSpan(_start, Frames * Bins);

    public Memory<float> Memory => _values.AsMemory(_start, Frames * Bins);

    public ref float this[int frame, int bin] => ref _values[_start + (frame * Bins) + bin];

    public static Spectrogram Of(ReadOnlySpan<float> values, int bins)
    {
        var copy = new Spectrogram(values.Length / bins, bins);
        values.CopyTo(copy.Values);
        return copy;
    }

    public Span<float> Row(int frame) => _values.AsSpan(_start + (frame * Bins), Bins);

    public Spectrogram Slice(int firstFrame, int count) => Of(Values.Slice(firstFrame * Bins, count * Bins), Bins);

    /// <summary>A new spectrogram of this size, with arbitrary contents.</summary>
    public Spectrogram Blank() => new(Frames, Bins);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _values, []) is { Length: > 0 } values)
        {
            ArrayPool<float>.Shared.Return(values);
        }
    }
}
