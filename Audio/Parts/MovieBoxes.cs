using System.Buffers.Binary;

namespace Afp.Audio.Parts;

/// <summary>The outermost boxes of an MP4 or QuickTime file.</summary>
internal static class MovieBoxes
{
    private const int HeaderBytes = 8;
    private const int LongHeaderBytes = 16;

    /// <summary>Old QuickTime files have no <c>ftyp</c>.</summary>
    public static bool Begin(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes && TypeOf(head) is "ftyp" or "moov" or "mdat" or "wide" or "free" or "skip";

    /// <summary>Where another file follows the boxes of this one; null if none does.</summary>
    public static long? FindNextFile(ReadOnlyStream movie)
    {
        for (long position = 0; ;)
        {
            byte[] head = movie.Peek(position, FileMark.HeadBytes);
            if (head.Length < LongHeaderBytes)
            {
                return null;
            }

            if (position > 0 && FileMark.Of(head) is not null)
            {
                return position;
            }

            long size = BinaryPrimitives.ReadUInt32BigEndian(head);
            size = size == 1 ? BinaryPrimitives.ReadInt64BigEndian(head.AsSpan(HeaderBytes)) : size;
            if (size < HeaderBytes || size > movie.Length - position)
            {
                bool isCutOff = TypeOf(head) is "mdat" or "moov" or "moof";
                return isCutOff || position == 0 ? null : BareFrames.Find(movie, position, long.MaxValue);
            }

            position += size;
        }
    }

    private static string TypeOf(ReadOnlySpan<byte> box) => System.Text.Encoding.Latin1.GetString(box[4..HeaderBytes]);
}
