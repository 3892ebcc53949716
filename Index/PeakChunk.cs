namespace Afp.Storage;

/// <summary>
/// About a minute of a track's peaks in 16-bit words: first where each of its 16 parts ends, then the parts. A peak is
/// its bin (8 bits), weight (5) and frames since the last word (3). Bin 255 is no peak, and skips up to 255 frames.
/// </summary>
internal static class PeakChunk
{
    public const int Frames = Parts * PartFrames;

    private const int Parts = 16;
    private const int PartFrames = 256;
    private const int Skip = 255;
    private const int LongestStep = 7;

    /// <summary>The chunks of a whole track, each with room for its checksum.</summary>
    public static byte[][] Encode(ReadOnlySpan<Peak> peaks, int chunkCount)
    {
        byte[][] chunks = new byte[chunkCount][];
        var words = new List<ushort>();
        for (int chunk = 0, next = 0; chunk < chunkCount; chunk++)
        {
            words.Clear();
            CollectionsMarshal.SetCount(words, Parts);
            for (int part = 0; part < Parts; part++)
            {
                int frame = (chunk * Frames) + (part * PartFrames), end = frame + PartFrames;
                for (; next < peaks.Length && peaks[next].Frame < end; frame = peaks[next++].Frame)
                {
                    int step = peaks[next].Frame - frame;
                    if (step > LongestStep)
                    {
                        words.Add((ushort)(Skip | (step << 8)));
                        step = 0;
                    }

                    words.Add((ushort)(peaks[next].Bin | (PeakWeights.Code(peaks[next].Weight) << 8) | (step << 13)));
                }

                words[part] = checked((ushort)words.Count);
            }

            chunks[chunk] = [.. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(words)), .. new byte[Sealed.ChecksumBytes]];
        }

        return chunks;
    }

    /// <summary>Adds the peaks of chunk number <paramref name="index"/> that lie from frame <paramref name="from"/> up to <paramref name="to"/>.</summary>
    public static void Decode(byte[] chunk, int index, int from, int to, List<Peak> peaks)
    {
        ReadOnlySpan<ushort> words = Words(chunk);
        ReadOnlySpan<float> weights = PeakWeights.All[..PeakWeights.Count];
        int origin = index * Frames;
        for (int part = Math.Max(0, from - origin) / PartFrames; part < Parts && origin + (part * PartFrames) < to; part++)
        {
            ReadOnlySpan<ushort> run = words[(part == 0 ? Parts : words[part - 1])..words[part]];
            int frame = origin + (part * PartFrames), count = peaks.Count;
            CollectionsMarshal.SetCount(peaks, count + run.Length);
            Span<Peak> output = CollectionsMarshal.AsSpan(peaks);
            foreach (ushort word in run)
            {
                bool isPeak = (byte)word != Skip;
                frame += word >> (isPeak ? 13 : 8);
                output[count] = new Peak(frame, (byte)word, weights[(word >> 8) & 31]);
                count += isPeak & ((uint)(frame - from) < (uint)(to - from)) ? 1 : 0;
            }

            CollectionsMarshal.SetCount(peaks, count);
        }
    }

    /// <summary>A quick check that decoding cannot fail: the parts lie in order, inside the chunk.</summary>
    public static bool HasSoundParts(byte[] chunk)
    {
        if (chunk.Length % 2 != 0 || chunk.Length < (2 * Parts) + Sealed.ChecksumBytes)
        {
            return false;
        }

        ReadOnlySpan<ushort> words = Words(chunk);
        for (int part = 0; part < Parts; part++)
        {
            if (words[part] < (part == 0 ? Parts : words[part - 1]) || words[part] > words.Length)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A full check, that decoding also gives no peak out of order or range.</summary>
    public static bool IsWellFormed(byte[] chunk, int bins, int frames)
    {
        if (!HasSoundParts(chunk))
        {
            return false;
        }

        ReadOnlySpan<ushort> words = Words(chunk);
        for (int part = 0, at = Parts; part < Parts; part++)
        {
            for (int frame = 0; at < words[part]; at++)
            {
                bool isPeak = (byte)words[at] != Skip;
                frame += words[at] >> (isPeak ? 13 : 8);
                if (frame >= PartFrames || (part * PartFrames) + frame >= frames || (isPeak && (byte)words[at] >= bins))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static ReadOnlySpan<ushort> Words(byte[] chunk) => MemoryMarshal.Cast<byte, ushort>(chunk.AsSpan(0, chunk.Length - Sealed.ChecksumBytes));
}
