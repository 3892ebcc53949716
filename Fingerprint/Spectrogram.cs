using System.Buffers;

namespace Afp.Fingerprint;

/// <summary>
/// A value for each frame and bin, frame by frame, in a pooled buffer. Disposing is optional and only saves
/// the collector's work.
/// </summary>
internal sealed class Spectrogram(int frames, int bins) : IDisposable
{
    private float[] _values = ArrayPool<float>.Shared.Rent(frames * bins);

    public int Frames => frames;

    public int Bins => bins;

    public Span<float> Values => _values.AsSpan(0, frames * bins);

    public Memory<float> Memory => _values.AsMemory(0, frames * bins);

    public ref float this[int frame, int bin] => ref _values[(frame * bins) + bin];

    public static Spectrogram Of(ReadOnlySpan<float> values, int bins)
    {
        var copy = new Spectrogram(values.Length / bins, bins);
        values.CopyTo(copy.Values);
        return copy;
    }

    public Span<float> Row(int frame) => _values.AsSpan(frame * bins, bins);

    public Spectrogram Slice(int firstFrame, int count) => Of(Values.Slice(firstFrame * bins, count * bins), bins);

    /// <summary>A new spectrogram of this size, with arbitrary contents.</summary>
    public Spectrogram Blank() => new(frames, bins);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _values, []) is { Length: > 0 } values)
        {
            ArrayPool<float>.Shared.Return(values);
        }
    }
}
