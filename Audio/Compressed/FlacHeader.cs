using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Afp.Audio.Compressed;

/// <summary>Fills in what the encoder, which cannot seek, leaves out of a FLAC file's STREAMINFO (RFC 9639, 8.2): its length and MD5.</summary>
internal static class FlacHeader
{
    // From here: 20 bits of sample rate, 3 of channels, 5 of depth and 36 of length; then the MD5.
    private const int FormatOffset = 18;
    private const int LengthBits = 36;

    public static void Complete(Stream flac)
    {
        Span<byte> field = stackalloc byte[sizeof(ulong)];
        flac.Position = FormatOffset;
        flac.ReadExactly(field);
        ulong format = BinaryPrimitives.ReadUInt64BigEndian(field) >> LengthBits;

        flac.Position = 0;
        (long frames, byte[] md5) = Digest(flac, depthBits: (int)(format & 31) + 1);
        BinaryPrimitives.WriteUInt64BigEndian(field, (format << LengthBits) | (ulong)frames);
        flac.Position = FormatOffset;
        flac.Write(field);
        flac.Write(md5);
    }

    // The encoder rounds the samples in its own way, so they are read back.
    private static (long Frames, byte[] Md5) Digest(Stream flac, int depthBits)
    {
        using AudioReader reader = AudioReader.Open(flac, "the written file");
        using var md5 = IncrementalHash.CreateHash(HashAlgorithmName.MD5);
        int sampleBytes = (depthBits + 7) / 8;
        float[] samples = new float[Parts.SoundFrame.UsualSamples];
        byte[] bytes = new byte[(samples.Length * sampleBytes) + sizeof(int)];
        long total = 0;
        while (reader.Read(samples) is > 0 and int count)
        {
            for (int i = 0; i < count; i++)
            {
                BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(i * sampleBytes), (int)(samples[i] * (1 << (depthBits - 1))));
            }

            md5.AppendData(bytes, 0, count * sampleBytes);
            total += count;
        }

        return (total / reader.Channels, md5.GetHashAndReset());
    }
}
