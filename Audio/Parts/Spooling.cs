namespace Afp.Audio.Parts;

/// <summary>Copies a pipe to a scratch file, for the formats that cannot be read in one pass.</summary>
internal static class Spooling
{
    private const long MostBytes = 16L << 30;
    private const int MovieHeadBytes = 4096;

    public static bool IsNeeded(ReadOnlyStream pipe)
    {
        ReadOnlySpan<byte> head = pipe.Peek(0, FileMark.HeadBytes);
        if (MovieBoxes.Begin(head))
        {
            // Only a movie in fragments is made to be read as it comes.
            return pipe.Peek(0, MovieHeadBytes).AsSpan().IndexOf("mvex"u8) < 0;
        }

        bool hasSamplesFirst = Wav.WavHeader.Starts(head) && head[12..].StartsWith("data"u8);
        bool hasIndexLast = head.StartsWith("caff"u8) && head.IndexOf("lpcm"u8) < 0;

        // Each channel of an MXF file may be a stream of its own, and those are read side by side.
        bool isMxf = head is [0x06, 0x0E, 0x2B, 0x34, ..];
        return hasSamplesFirst || hasIndexLast || isMxf || head.StartsWith("FRM8"u8) || head.StartsWith("MAC "u8) || head.StartsWith("TTA1"u8);
    }

    public static FileStream Copy(Stream pipe)
    {
        FileStream copy = TemporaryFile.Open();
        try
        {
            byte[] buffer = new byte[1 << 16];
            while (pipe.Read(buffer) is > 0 and int count)
            {
                copy.Write(buffer, 0, count);
                if (copy.Position > MostBytes)
                {
                    throw new InvalidDataException($"from a pipe, this format is read only up to {MostBytes >> 30} GB; give it as a file");
                }
            }

            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
