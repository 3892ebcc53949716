namespace Afp.Audio;

/// <summary>Samples that are already in memory.</summary>
internal sealed class MemorySource(ReadOnlyMemory<float> interleaved, int sampleRate, int channels = 1) : IAudioSource
{
    private ReadOnlyMemory<float> _left = interleaved;

    public int SampleRate => sampleRate;

    public int Channels => channels;

    public int Read(Span<float> samples)
    {
        int count = Math.Min(samples.Length, _left.Length) / channels * channels;
        _left.Span[..count].CopyTo(samples);
        _left = _left[count..];
        return count;
    }
}
