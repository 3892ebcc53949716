using System.Runtime.InteropServices;
using Afp.Audio;
using Afp.Common;

namespace Afp.Restoration.Generative;

/// <summary>A recording's samples in a scratch file, so that its length is known and it can be read again, even if it came from a pipe.</summary>
internal sealed class HeldAudio : IDisposable
{
    private const int BlockFrames = 8192;

    private readonly FileStream _file;
    private readonly int _sampleRate;
    private readonly int _channels;

    private HeldAudio(FileStream file, int sampleRate, int channels) => (_file, _sampleRate, _channels) = (file, sampleRate, channels);

    /// <summary>Of all channels together.</summary>
    public long Samples => _file.Length / sizeof(float);

    public static HeldAudio Of(IAudioSource source, CancellationToken cancellation)
    {
        FileStream file = TemporaryFile.Open();
        try
        {
            float[] block = new float[BlockFrames * source.Channels];
            while (source.Read(block) is > 0 and int count)
            {
                cancellation.ThrowIfCancellationRequested();
                file.Write(MemoryMarshal.AsBytes(block.AsSpan(0, count)));
            }

            return new HeldAudio(file, source.SampleRate, source.Channels);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Reads from the start, and so ends the reading before.</summary>
    public IAudioSource Open()
    {
        _file.Position = 0;
        return new PcmDecoder(_file, PcmEncoding.Float32, _sampleRate, _channels);
    }

    public void Dispose() => _file.Dispose();
}
