namespace Afp.Audio;

/// <summary>A recording's samples in a scratch file, so that its length and peak are known and it can be read again, even if it came from a pipe.</summary>
internal sealed class HeldAudio
{
    private const int BlockFrames = 8192;

    private readonly Stream _scratch;
    private readonly int _sampleRate;
    private readonly int _channels;

    /// <summary>Reads all of <paramref name="source"/> into <paramref name="scratch"/>, which must be empty, and stays the caller's to close.</summary>
    public HeldAudio(IAudioSource source, Stream scratch, CancellationToken cancellation)
    {
        (_scratch, _sampleRate, _channels) = (scratch, source.SampleRate, source.Channels);
        float[] block = new float[BlockFrames * source.Channels];
        while (source.Read(block) is > 0 and int count)
        {
            cancellation.ThrowIfCancellationRequested();
            Peak = Math.Max(Peak, Level.Peak(block.AsSpan(0, count)));
            Samples += count;
            scratch.Write(MemoryMarshal.AsBytes(block.AsSpan(0, count)));
        }
    }

    /// <summary>Of all channels together.</summary>
    public long Samples { get; }

    public float Peak { get; }

    /// <summary>Reads from the start, and so ends the reading before.</summary>
    public IAudioSource Open()
    {
        _scratch.Position = 0;
        return new PcmDecoder(_scratch, PcmEncoding.Float32, _sampleRate, _channels);
    }
}
