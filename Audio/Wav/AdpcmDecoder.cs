namespace Afp.Audio.Wav;

/// <summary>Reads 4-bit ADPCM, whose blocks each start with the predictor's state for every channel.</summary>
internal abstract class AdpcmDecoder : BlockSource
{
    private readonly Stream _stream;
    private readonly int _preambleBytes;
    private readonly byte[] _block;
    private readonly float[] _samples;
    private long _bytesLeft;

    protected AdpcmDecoder(Stream stream, WavHeader header, int preambleBytesPerChannel)
    {
        (_stream, _bytesLeft, SampleRate, Channels) = (stream, header.DataBytes, header.SampleRate, header.Channels);
        _preambleBytes = preambleBytesPerChannel * Channels;
        if (header.BlockAlign < _preambleBytes)
        {
            throw new InvalidDataException("the WAV header gives an impossible ADPCM block size");
        }

        _block = new byte[header.BlockAlign];
        _samples = new float[2 * header.BlockAlign];
    }

    public override int SampleRate { get; }

    public override int Channels { get; }

    protected override ReadOnlyMemory<float> NextBlock()
    {
        int wanted = (int)Math.Min(_block.Length, _bytesLeft);
        int got = _stream.ReadAtLeast(_block.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
        _bytesLeft -= got;
        int frames = 0;
        for (int channel = 0; channel < Channels && got >= _preambleBytes; channel++)
        {
            frames = DecodeChannel(_block.AsSpan(0, got), channel, _samples.AsSpan(channel));
        }

        return _samples.AsMemory(0, frames * Channels);
    }

    /// <summary>Writes every <see cref="Channels"/>th sample, and returns how many.</summary>
    protected abstract int DecodeChannel(ReadOnlySpan<byte> block, int channel, Span<float> samples);
}
