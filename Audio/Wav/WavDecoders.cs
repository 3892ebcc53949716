using Afp.Audio.Parts;
using NAudio.Wave;

namespace Afp.Audio.Wav;

/// <summary>Chooses the decoder for a WAV file's samples.</summary>
internal static class WavDecoders
{
    private const int BlockBytes = 4096;
    private const int MostInspectedPipeBytes = 8 << 20;

    /// <summary>Null for a codec that only FFmpeg knows, such as MP3 or GSM in a WAV wrapper.</summary>
    public static IAudioSource? Open(Stream stream, WavHeader header) => header.Encoding switch
    {
        WaveFormatEncoding.Pcm => Pcm(stream, header, PcmKind.Integer),
        WaveFormatEncoding.IeeeFloat => Pcm(stream, header, PcmKind.Float),
        WaveFormatEncoding.ALaw => Pcm(stream, header, PcmKind.ALaw),
        WaveFormatEncoding.MuLaw => Pcm(stream, header, PcmKind.MuLaw),
        WaveFormatEncoding.DviAdpcm when header.Bits == 4 => new ImaAdpcmDecoder(stream, header),
        WaveFormatEncoding.Adpcm when header.Bits == 4 => new MicrosoftAdpcmDecoder(stream, header),
        _ => null,
    };

    /// <summary>About how long this many bytes play.</summary>
    public static double Seconds(WavHeader header, long bytes)
    {
        bool isAdpcm = header.Encoding is WaveFormatEncoding.DviAdpcm or WaveFormatEncoding.Adpcm;
        return bytes / (isAdpcm ? 0.5 : SampleBytes(header)) / header.Channels / header.SampleRate;
    }

    private static PcmDecoder Pcm(Stream stream, WavHeader header, PcmKind kind)
    {
        int bytes = SampleBytes(header);
        bool hasSpareByte = kind == PcmKind.Integer && header.Bits == 24 && bytes == 4;
        int unusedHighBits = hasSpareByte && stream is ReadOnlyStream samples && AreAtLowEnd(samples, header) ? 8 : 0;
        var encoding = new PcmEncoding(kind, bytes, header.BigEndian, unusedHighBits);
        return encoding.IsValid
            ? new PcmDecoder(stream, encoding, header.SampleRate, header.Channels, header.DataBytes)
            : throw new InvalidDataException($"the WAV header gives an impossible sample size of {8 * bytes} bits");
    }

    // Writers get the block size wrong more often than the bits. It counts only for samples that are padded to four bytes.
    private static int SampleBytes(WavHeader header)
    {
        int byBits = (header.Bits + 7) / 8;
        int byBlock = header.BlockAlign / header.Channels;
        return byBits == 0 || (byBits == 3 && byBlock == 4) ? byBlock : byBits;
    }

    // ALSA keeps 24 bits at the low end of four bytes, and others at the high end, under the same header. The samples tell which.
    private static bool AreAtLowEnd(ReadOnlyStream stream, WavHeader header)
    {
        long inspectedBytes = Math.Min(header.DataBytes, stream.CanSeek ? long.MaxValue : MostInspectedPipeBytes);
        for (long done = 0; done < inspectedBytes; done += BlockBytes)
        {
            byte[] block = stream.Peek(stream.Position + done, (int)Math.Min(BlockBytes, inspectedBytes - done));
            if (block.Length == 0)
            {
                break;
            }

            foreach (byte[] sample in block.Chunk(4).Where(sample => sample.Length == 4))
            {
                (byte lowest, byte second, byte highest) = header.BigEndian ? (sample[3], sample[1], sample[0]) : (sample[0], sample[2], sample[3]);
                bool highestIsSpare = highest == 0 || (highest == 0xFF && second >= 0x80);
                if (lowest != 0 || !highestIsSpare)
                {
                    return highestIsSpare;
                }
            }
        }

        return !header.IsExtensible;
    }
}
