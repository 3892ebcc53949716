using System.Buffers.Binary;

namespace Afp.Audio.Wav;

/// <summary>IMA ADPCM, as voice recorders write it.</summary>
internal sealed class ImaAdpcmDecoder(Stream stream, WavHeader header) : AdpcmDecoder(stream, header, 4)
{
    private static ReadOnlySpan<short> Steps =>
    [
        7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
        130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
        1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132,
        7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
    ];

    protected override int DecodeChannel(ReadOnlySpan<byte> block, int channel, Span<float> samples)
    {
        int value = BinaryPrimitives.ReadInt16LittleEndian(block[(4 * channel)..]);
        int step = Math.Min((int)block[(4 * channel) + 2], Steps.Length - 1);

        // After the preamble the channels take turns, four bytes each.
        int codes = 8 * ((block.Length / (4 * Channels)) - 1);
        samples[0] = value / 32768f;
        for (int i = 0; i < codes; i++)
        {
            int code = block[(4 * ((((i / 8) + 1) * Channels) + channel)) + (i % 8 / 2)] >> (i % 2 * 4), size = code & 7;
            int change = (((2 * size) + 1) * Steps[step]) >> 3;
            value = Math.Clamp((code & 8) == 0 ? value + change : value - change, short.MinValue, short.MaxValue);
            step = Math.Clamp(step + (size < 4 ? -1 : 2 * (size - 3)), 0, Steps.Length - 1);
            samples[(i + 1) * Channels] = value / 32768f;
        }

        return codes + 1;
    }
}
