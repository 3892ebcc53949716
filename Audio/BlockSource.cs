namespace Afp.Audio;

/// <summary>A source that makes its samples in blocks of its own size, whatever the reader asks for.</summary>
internal abstract class BlockSource : IAudioSource
{
    private ReadOnlyMemory<float> _left;
    private bool _ended;

    public abstract int SampleRate { get; }

    public abstract int Channels { get; }

    public int Read(Span<float> samples)
    {
        if (_left.IsEmpty && !_ended)
        {
            _left = NextBlock();
            _ended = _left.IsEmpty;
        }

        int count = Math.Min(_left.Length, samples.Length / Channels * Channels);
        _left.Span[..count].CopyTo(samples);
        _left = _left[count..];
        return count;
    }

    /// <summary>Whole frames, valid until the next call; empty at the end.</summary>
    protected abstract ReadOnlyMemory<float> NextBlock();
}
