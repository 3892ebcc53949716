using Afp.Audio.Wav;

namespace Afp.Audio;

/// <summary>Tells audio and video from other files by their first bytes, for files whose names do not say.</summary>
internal static class Signatures
{
    public const int HeadBytes = 192;

    private const int TransportPacketBytes = 188;

    public static bool IsAudio(ReadOnlySpan<byte> head)
    {
        if (head.Length < 16)
        {
            return false;
        }

        return WavHeader.Starts(head) || IsMpegFrame(head) || IsMovie(head)
            || head is [(byte)'I', (byte)'D', (byte)'3', < 5, ..] or [0x1A, 0x45, 0xDF, 0xA3, ..] or [0x30, 0x26, 0xB2, 0x75, ..]
            || head.StartsWith("fLaC"u8) || head.StartsWith("OggS"u8) || head.StartsWith("#!AMR"u8) || head.StartsWith("caff\0"u8) || head.StartsWith("wvpk"u8)
            || (head.StartsWith("FORM"u8) && head[8..].StartsWith("AIF"u8)) || (head.StartsWith("RIFF"u8) && head[8..].StartsWith("AVI "u8))
            || (head.Length > TransportPacketBytes && head is [0x47, 0x40, 0x00 or 0x11, ..] && head[TransportPacketBytes] == 0x47);
    }

    // MPEG layers 2 and 3, or ADTS. Layer 1 is left out: its header is also UTF-16's byte-order mark.
    private static bool IsMpegFrame(ReadOnlySpan<byte> head) =>
        head[0] == 0xFF && head[1] >= 0xE0 && (head[1] & 6) != 6 && head[2] < 0xF0;

    // Phones store their photos in the same container as their videos.
    private static bool IsMovie(ReadOnlySpan<byte> head) =>
        head[4..].StartsWith("ftyp"u8)
        && !(head[8..].StartsWith("he"u8) || head[8..].StartsWith("avi"u8) || head[8..].StartsWith("mif"u8) || head[8..].StartsWith("msf"u8) || head[8..].StartsWith("crx"u8));
}
