using Afp.Audio.Compressed;

namespace Afp.Audio.Parts;

/// <summary>Finds where a stream begins that has no header, such as MP3, AAC, AC-3 or a transport stream.</summary>
internal static class BareFrames
{
    private const int WindowBytes = 1 << 16;
    private const int TransportPacketBytes = 188;

    // Asking FFmpeg is slow, so it is asked only where the first bytes of a frame recur, and not too often.
    private const int LeastRepeats = 6;
    private const int MostProbesPerWindow = 64;

    // What frames begin with: MPEG audio and ADTS, AC-3, a transport packet, LATM and DTS.
    private static readonly System.Buffers.SearchValues<byte> FirstBytes = System.Buffers.SearchValues.Create(0xFF, 0x0B, 0x47, 0x56, 0x7F);

    /// <summary>The first beginning between two positions, other than of the format <paramref name="except"/>. It reads a little further.</summary>
    public static long? Find(ReadOnlyStream stream, long from, long to, string? except = null)
    {
        for (long position = from; position < to; position += WindowBytes)
        {
            int searched = (int)Math.Min(WindowBytes, to - position);
            byte[] bytes = stream.Peek(position, searched + Containers.ProbeBytes);
            if (IndexIn(bytes, Math.Min(searched, bytes.Length), except) is { } index)
            {
                return position + index;
            }

            if (bytes.Length <= searched)
            {
                break;
            }
        }

        return null;
    }

    private static int? IndexIn(ReadOnlySpan<byte> bytes, int searched, string? except)
    {
        for (int start = 0, probes = 0; probes < MostProbesPerWindow; start++)
        {
            int distance = bytes[start..searched].IndexOfAny(FirstBytes);
            if (distance < 0)
            {
                break;
            }

            start += distance;
            ReadOnlySpan<byte> head = bytes.Slice(start, Math.Min(Containers.ProbeBytes, bytes.Length - start));
            if (!Recurs(head))
            {
                continue;
            }

            probes++;
            if (Containers.Recognise(head) is { } format && format != except && (Containers.IsBare(format) || Containers.IsBroadcast(format)))
            {
                return start;
            }
        }

        return null;
    }

    private static bool Recurs(ReadOnlySpan<byte> head)
    {
        if (head is [0xFF, >= 0xE0 and < 0xFF, ..] or [0x0B, 0x77, ..] or [0x56, >= 0xE0, ..] or [0x7F, 0xFE, 0x80, 0x01, ..])
        {
            return head.Count(head[..2]) >= LeastRepeats;
        }

        for (int packet = 0; packet < LeastRepeats; packet++)
        {
            if (packet * TransportPacketBytes >= head.Length || head[packet * TransportPacketBytes] != 0x47)
            {
                return false;
            }
        }

        return true;
    }
}
