using Afp.Audio.Wav;

namespace Afp.Audio.Parts;

/// <summary>How the files of one format begin, told surely enough to find a beginning in the middle of other data.</summary>
/// <param name="Anchor">Bytes that can be searched for.</param>
/// <param name="AnchorOffset">Where in the file they stand.</param>
/// <param name="Confirms">Looks at the rest of the head.</param>
internal sealed record FileMark(byte[] Anchor, int AnchorOffset, Func<ReadOnlySpan<byte>, bool> Confirms)
{
    public const int HeadBytes = 48;

    public static FileMark Wav { get; } = new([.. "WAVE"u8], 8, WavHeader.Starts);

    /// <summary>The first page of a link.</summary>
    public static FileMark Ogg { get; } = new([.. "OggS\0\u0002\0\0\0\0\0\0\0\0"u8], 0, _ => true);

    public static FileMark Flac { get; } = new([.. "fLaC"u8], 0, head => head[4..] is [0 or 0x80, 0, 0, 34, ..]);

    public static FileMark Movie { get; } = new([.. "ftyp"u8], 4, head => head is [0, 0, 0, >= 12, ..]);

    public static FileMark Amr { get; } = new([.. "#!AMR"u8], 0, head => head[5..].StartsWith("\n"u8) || head[5..].StartsWith("-WB\n"u8));

    public static FileMark[] All { get; } =
    [
        Wav, Ogg, Flac, Movie, Amr,
        new([0x1A, 0x45, 0xDF, 0xA3], 0, head => head.IndexOf("webm"u8) >= 0 || head.IndexOf("matroska"u8) >= 0),
        new([.. "FORM"u8], 0, head => head[8..].StartsWith("AIF"u8)),
        new([.. "caff\0\u0001\0\0"u8], 0, _ => true),
        new([.. "FLV\u0001"u8], 0, head => head[5..] is [0, 0, 0, 9, ..]),
        new([0x30, 0x26, 0xB2, 0x75, 0x8E, 0x66, 0xCF, 0x11], 0, _ => true),
    ];

    public static FileMark? Of(byte[] head) => Array.Find(All, mark => mark.Begins(head));

    public bool Begins(ReadOnlySpan<byte> head) => head.Length >= HeadBytes && head[AnchorOffset..].StartsWith(Anchor) && Confirms(head[..HeadBytes]);

    /// <summary>Where the first whole head is; -1 if there is none.</summary>
    public int IndexIn(ReadOnlySpan<byte> bytes)
    {
        for (int start = 0; start + HeadBytes <= bytes.Length; start++)
        {
            int distance = bytes[(start + AnchorOffset)..].IndexOf(Anchor);
            if (distance < 0)
            {
                break;
            }

            start += distance;
            if (Begins(bytes[start..]))
            {
                return start;
            }
        }

        return -1;
    }
}
