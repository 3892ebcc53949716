using static Afp.Audio.Compressed.SoundFlowCodec;

namespace Afp.Audio.Compressed;

/// <summary>Stands in for <see cref="LibavDecoder"/> where <see cref="Libav"/> is not exported.</summary>
internal sealed unsafe class SoundFlowDecoder : IDecoder
{
    private const int MostErrorsInARow = 50;
    private const int LargestProbeBytes = 1 << 20;

    private readonly NativeStream _input;
    private nint _decoder;

    public SoundFlowDecoder(PeekableStream stream)
    {
        ReadOnlySpan<byte> head = stream.Peek(16);
        if (Containers.IsPlaylist(head.StartsWith("ID3"u8) ? stream.Peek(LargestProbeBytes) : head))
        {
            throw new InvalidDataException(Containers.NotAudio);
        }

        _input = new NativeStream(stream);
        _decoder = sf_decoder_create();
        int result = sf_decoder_init(_decoder, &OnRead, &OnSeek, _input.Handle, Float32, out _, out int channels, out int sampleRate);
        (SampleRate, Channels) = (sampleRate, channels);
        if (result != 0)
        {
            Dispose();
            _input.ThrowIfFailed();
            throw result == NoAudioStream ? new InvalidDataException("the file has no sound track") : new UnknownFormatException(Containers.NotAudio);
        }
    }

    public int SampleRate { get; }

    public int Channels { get; }

    public int Read(Span<float> samples)
    {
        for (int errors = 0; errors < MostErrorsInARow; errors++)
        {
            int result = sf_decoder_read_pcm_frames(_decoder, samples, samples.Length / Channels, out long frames);
            _input.ThrowIfFailed();
            if (result == 0 || frames > 0)
            {
                return (int)frames * Channels;
            }
        }

        return 0;
    }

    public void Dispose()
    {
        sf_decoder_free(_decoder);
        _decoder = 0;
        _input.Dispose();
    }
}
