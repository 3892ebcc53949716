using Afp.Audio.Parts;

namespace Afp.Audio;

/// <summary>Reads uncompressed samples until <paramref name="byteCount"/> is used up or the stream ends.</summary>
internal sealed class PcmDecoder(Stream stream, PcmEncoding encoding, int sampleRate, int channels, long byteCount = long.MaxValue) : IAudioSource
{
    private const int MostBytesPerRead = 1 << 17;

    private long _bytesLeft = byteCount;

    public int SampleRate => sampleRate;

    public int Channels => channels;

    /// <summary>All its frames. Where the stream can seek, what lies before the cut is skipped.</summary>
    public IEnumerable<SoundFrame> FramesFrom(FrameCut? cut)
    {
        if (cut is not { SecondsToStart: > 0 } || !stream.CanSeek)
        {
            return SoundFrame.AllOf(this);
        }

        int frameBytes = encoding.Bytes * channels;
        long skipped = Math.Clamp(Math.Min(_bytesLeft, stream.Length - stream.Position) / frameBytes, 0, (long)(cut.SecondsToStart * sampleRate));
        stream.Position += skipped * frameBytes;
        _bytesLeft -= skipped * frameBytes;
        return SoundFrame.AllOf(this).Prepend(new SoundFrame(default, sampleRate, channels).Skipping(skipped));
    }

    public int Read(Span<float> samples)
    {
        int frameBytes = encoding.Bytes * channels;
        int wanted = (int)Math.Min(Math.Min((long)samples.Length * encoding.Bytes, MostBytesPerRead), _bytesLeft) / frameBytes * frameBytes;
        if (wanted == 0)
        {
            return 0;
        }

        using var buffer = new Pooled<byte>(wanted);
        int got = stream.Read(buffer.Span);
        if (got % frameBytes != 0)
        {
            Span<byte> restOfFrame = buffer.Span.Slice(got, frameBytes - (got % frameBytes));
            got += stream.ReadAtLeast(restOfFrame, restOfFrame.Length, throwOnEndOfStream: false);
        }

        _bytesLeft -= got;
        int count = got / frameBytes * channels;
        encoding.Decode(buffer.Span, samples[..count]);
        return count;
    }
}
