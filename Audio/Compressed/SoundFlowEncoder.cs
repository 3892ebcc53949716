using static Afp.Audio.Compressed.SoundFlowCodec;

namespace Afp.Audio.Compressed;

/// <summary>Encodes with the bundled FFmpeg, in a container's default codec.</summary>
internal sealed unsafe class SoundFlowEncoder : IDisposable
{
    private readonly NativeStream _output;
    private readonly int _channels;
    private nint _encoder = FfmpegLibrary.IsAvailable ? sf_encoder_create() : throw new InvalidDataException($"{FfmpegLibrary.Missing}; write .wav");

    public SoundFlowEncoder(Stream stream, string container, int sampleRate, int channels)
    {
        (_output, _channels) = (new NativeStream(stream), channels);
        if (sf_encoder_init(_encoder, container, &OnWrite, _output.Handle, Float32, channels, sampleRate) != 0)
        {
            // Freeing a half-made encoder would try to flush it, so its few bytes are left.
            _output.Dispose();
            throw new InvalidDataException($"{container} cannot hold {channels} channels at {sampleRate} Hz; write .wav");
        }
    }

    public void Write(ReadOnlySpan<float> samples)
    {
        int result = sf_encoder_write_pcm_frames(_encoder, samples, samples.Length / _channels, out _);
        _output.ThrowIfFailed();
        if (result != 0)
        {
            throw new InvalidDataException("the encoder failed; write .wav");
        }
    }

    public void Finish()
    {
        Dispose();
        _output.ThrowIfFailed();
    }

    public void Dispose()
    {
        sf_encoder_free(_encoder);
        _encoder = 0;
        _output.Dispose();
    }
}
