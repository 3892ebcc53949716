namespace Afp.Audio.Wav;

/// <summary>Microsoft ADPCM. The header lists the pairs of predictor weights that blocks choose from.</summary>
internal sealed class MicrosoftAdpcmDecoder(Stream stream, WavHeader header) : AdpcmDecoder(stream, header, 7)
{
    private const int LargestStep = 1 << 20;

    private readonly short[] _weights = header.Extra.Length >= 8
        ? MemoryMarshal.Cast<byte, short>(header.Extra.AsSpan(4)).ToArray()
        : throw new InvalidDataException("the WAV header lacks its ADPCM predictors");

    private static ReadOnlySpan<short> StepFactors => [230, 230, 230, 230, 307, 409, 512, 614, 768];

    protected override int DecodeChannel(ReadOnlySpan<byte> block, int channel, Span<float> samples)
    {
        int predictor = 2 * Math.Min(block[channel], (_weights.Length / 2) - 1);
        ReadOnlySpan<short> state = MemoryMarshal.Cast<byte, short>(block.Slice(Channels, 6 * Channels));
        int step = state[channel], last = state[Channels + channel], older = state[(2 * Channels) + channel];
        (samples[0], samples[Channels]) = (older / 32768f, last / 32768f);
        ReadOnlySpan<byte> codes = block[(7 * Channels)..];
        int count = 2 * codes.Length / Channels;
        for (int i = 0; i < count; i++)
        {
            int at = (i * Channels) + channel, code = (sbyte)(codes[at / 2] << (at % 2 * 4)) >> 4;
            int predicted = ((last * _weights[predictor]) + (older * _weights[predictor + 1])) / 256;
            (older, last) = (last, Math.Clamp(predicted + (code * step), short.MinValue, short.MaxValue));
            step = Math.Clamp((StepFactors[Math.Abs(code)] * step) >> 8, 16, LargestStep);
            samples[(i + 2) * Channels] = last / 32768f;
        }

        return count + 2;
    }
}
