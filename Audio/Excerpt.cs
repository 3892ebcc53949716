namespace Afp.Audio;

/// <summary>The part of a source between two times.</summary>
internal sealed class Excerpt(IAudioSource source, double fromSeconds, double toSeconds) : IAudioSource
{
    private readonly long _from = (long)(fromSeconds * source.SampleRate) * source.Channels;
    private readonly long _to = (long)(toSeconds * source.SampleRate) * source.Channels;
    private long _position;

    public int SampleRate => source.SampleRate;

    public int Channels => source.Channels;

    public int Read(Span<float> samples)
    {
        while (_position < _to)
        {
            bool skipping = _position < _from;
            int count = source.Read(samples[..(int)Math.Min(samples.Length, (skipping ? _from : _to) - _position)]);
            _position += count;
            if (!skipping || count == 0)
            {
                return count;
            }
        }

        return 0;
    }
}
