using System.Buffers.Binary;
using System.Numerics;
using NAudio.Codecs;

namespace Afp.Audio;

internal enum PcmKind
{
    Integer,
    Float,
    ALaw,
    MuLaw,
}

/// <summary>
/// How one uncompressed sample is stored. Integers of one byte are unsigned. <c>UnusedHighBits</c> serves recorders
/// that put 24 bits in the low end of four bytes.
/// </summary>
internal readonly record struct PcmEncoding(PcmKind Kind, int Bytes, bool BigEndian = false, int UnusedHighBits = 0)
{
    public static PcmEncoding Int16 => new(PcmKind.Integer, 2);

    public static PcmEncoding Float32 => new(PcmKind.Float, 4);

    public bool IsValid => Kind switch
    {
        PcmKind.Integer => Bytes is >= 1 and <= 8,
        PcmKind.Float => Bytes is 4 or 8,
        _ => Bytes == 1,
    };

    public void Decode(ReadOnlySpan<byte> data, Span<float> samples)
    {
        int done = 0;
        if (this == Float32)
        {
            MemoryMarshal.Cast<byte, float>(data)[..samples.Length].CopyTo(samples);
            return;
        }

        if (this == Int16)
        {
            ReadOnlySpan<Vector<short>> input = MemoryMarshal.Cast<byte, Vector<short>>(data[..(2 * samples.Length)]);
            Span<Vector<float>> output = samples.AsVectors();
            for (int i = 0; i < input.Length; i++)
            {
                Vector.Widen(input[i], out Vector<int> low, out Vector<int> high);
                output[2 * i] = Vector.ConvertToSingle(low) * (1f / 32768);
                output[(2 * i) + 1] = Vector.ConvertToSingle(high) * (1f / 32768);
            }

            done = input.Length * Vector<short>.Count;
        }

        for (; done < samples.Length; done++)
        {
            samples[done] = DecodeOne(data.Slice(done * Bytes, Bytes));
        }
    }

    private float DecodeOne(ReadOnlySpan<byte> sample)
    {
        switch (Kind)
        {
            case PcmKind.ALaw:
                return ALawDecoder.ALawToLinearSample(sample[0]) / 32768f;
            case PcmKind.MuLaw:
                // NAudio's table has −1 for G.711's negative zero.
                return sample[0] == 0x7F ? 0 : MuLawDecoder.MuLawToLinearSample(sample[0]) / 32768f;
            case PcmKind.Float when Bytes == 4:
                return BigEndian ? BinaryPrimitives.ReadSingleBigEndian(sample) : BinaryPrimitives.ReadSingleLittleEndian(sample);
            case PcmKind.Float:
                return (float)(BigEndian ? BinaryPrimitives.ReadDoubleBigEndian(sample) : BinaryPrimitives.ReadDoubleLittleEndian(sample));
            case PcmKind.Integer when Bytes == 1:
                return (sample[0] - 128) / 128f;
            default:
                long value = 0;
                for (int i = 0; i < sample.Length; i++)
                {
                    value = (value << 8) | sample[BigEndian ? i : sample.Length - 1 - i];
                }

                return (value << (64 - (8 * Bytes) + UnusedHighBits)) * (1f / (1UL << 63));
        }
    }
}
