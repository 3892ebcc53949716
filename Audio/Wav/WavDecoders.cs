using NAudio.Wave;

namespace Afp.Audio.Wav;

/// <summary>Chooses the decoder for a WAV file's samples.</summary>
internal static class WavDecoders
{
    /// <summary>Null for a codec that only FFmpeg knows, such as MP3 or GSM in a WAV wrapper.</summary>
    public static IDecoder? Open(Stream stream, WavHeader header) => header.Encoding switch
    {
        WaveFormatEncoding.Pcm => Pcm(stream, header, PcmKind.Integer),
        WaveFormatEncoding.IeeeFloat => Pcm(stream, header, PcmKind.Float),
        WaveFormatEncoding.ALaw => Pcm(stream, header, PcmKind.ALaw),
        WaveFormatEncoding.MuLaw => Pcm(stream, header, PcmKind.MuLaw),
        WaveFormatEncoding.DviAdpcm when header.Bits == 4 => new ImaAdpcmDecoder(stream, header),
        WaveFormatEncoding.Adpcm when header.Bits == 4 => new MicrosoftAdpcmDecoder(stream, header),
        _ => null,
    };

    private static PcmDecoder Pcm(Stream stream, WavHeader header, PcmKind kind)
    {
        int bytes = Math.Max(header.BlockAlign / header.Channels, (header.Bits + 7) / 8);

        // ALSA's S24_LE: a plain header with 24 bits in four bytes keeps them at the low end.
        int unusedHighBits = !header.IsExtensible && header.Bits == 24 && bytes == 4 ? 8 : 0;
        var encoding = new PcmEncoding(kind, bytes, header.BigEndian, unusedHighBits);
        return encoding.IsValid
            ? new PcmDecoder(stream, encoding, header.SampleRate, header.Channels, header.DataBytes)
            : throw new InvalidDataException($"the WAV header gives an impossible sample size of {8 * bytes} bits");
    }
}
