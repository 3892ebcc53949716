using System.Buffers.Binary;
using Afp.Audio.Parts;
using NAudio.Wave;

namespace Afp.Audio.Wav;

/// <summary>
/// The chunks of a RIFF, RIFX or RF64 file up to its samples. NAudio's own reader needs a seekable stream and true
/// lengths, which pipes and streaming recorders do not give.
/// </summary>
internal sealed record WavHeader(WaveFormatEncoding Encoding, int SampleRate, int Channels, int BlockAlign, int Bits, bool BigEndian)
{
    private const int RiffHeaderBytes = 12;
    private const int ChunkHeaderBytes = 8;
    private const int ShortestFormatChunk = 16;
    private const int LongestFormatChunk = 4096;

    // Programs that stream a WAV write 0, or a value near 2^31 or 2^32, for a length that they do not know.
    private const uint UnknownLengthFrom = 0x7FFF_0000;
    private const uint UnknownLengthTo = 0x8000_0000;

    public bool IsExtensible { get; private init; }

    public byte[] Extra { get; private init; } = [];

    /// <summary><see cref="long.MaxValue"/> if the samples run to the end of the stream.</summary>
    public long DataBytes { get; private init; }

    public static bool Starts(ReadOnlySpan<byte> head) =>
        head.Length >= 12 && head[8..12].SequenceEqual("WAVE"u8)
        && (head.StartsWith("RIFF"u8) || head.StartsWith("RIFX"u8) || head.StartsWith("RF64"u8) || head.StartsWith("BW64"u8));

    /// <summary>Leaves the stream at the first sample.</summary>
    public static WavHeader Read(Stream stream)
    {
        Span<byte> chunk = stackalloc byte[RiffHeaderBytes];
        stream.ReadExactly(chunk);
        bool bigEndian = chunk[3] == 'X';
        chunk = chunk[..ChunkHeaderBytes];
        WavHeader? format = null;
        long longDataBytes = 0;
        long? dataBytes = null;
        long earlyDataPosition = 0;
        while (format is null || dataBytes is null)
        {
            stream.ReadExactly(chunk);
            uint size = UInt32(chunk[4..], bigEndian);
            if (chunk.StartsWith("fmt "u8))
            {
                format = ParseFormat(ReadBody(stream, size), bigEndian);
            }
            else if (chunk.StartsWith("ds64"u8))
            {
                longDataBytes = BinaryPrimitives.ReadInt64LittleEndian(ReadBody(stream, size).AsSpan(8));
            }
            else if (!chunk.StartsWith("data"u8))
            {
                Skip(stream, size);
            }
            else
            {
                dataBytes = size is 0 or uint.MaxValue or (>= UnknownLengthFrom and <= UnknownLengthTo) ? longDataBytes : size;
                earlyDataPosition = format is null ? SkipEarlyData(stream, dataBytes.Value) : 0;
            }
        }

        if (earlyDataPosition > 0)
        {
            stream.Position = earlyDataPosition;
        }

        return format with { DataBytes = dataBytes > 0 ? dataBytes.Value : long.MaxValue };
    }

    /// <summary>Where the file's chunks end, and padding or other data begins.</summary>
    public long EndOfChunks(ReadOnlyStream file)
    {
        long position = RiffHeaderBytes;
        while (file.Peek(position, ChunkHeaderBytes) is { Length: ChunkHeaderBytes } chunk && !chunk.AsSpan(0, 4).ContainsAnyExceptInRange((byte)' ', (byte)'~'))
        {
            long size = chunk.AsSpan().StartsWith("data"u8) ? Math.Min(DataBytes, file.Length) : UInt32(chunk.AsSpan(4), BigEndian);
            position += ChunkHeaderBytes + size + (size & 1);
        }

        return position;
    }

    private static byte[] ReadBody(Stream stream, uint size)
    {
        if (size is < ShortestFormatChunk or > LongestFormatChunk)
        {
            throw new InvalidDataException("the WAV header is damaged");
        }

        byte[] body = new byte[size + (size & 1)];
        stream.ReadExactly(body);
        return body;
    }

    /// <summary>Passes over samples that come before their format, and returns where they begin.</summary>
    private static long SkipEarlyData(Stream stream, long bytes)
    {
        if (bytes <= 0 || stream is not ReadOnlyStream)
        {
            throw new InvalidDataException("the WAV file has no format chunk before its samples");
        }

        long position = stream.Position;
        Skip(stream, bytes);
        return position;
    }

    private static WavHeader ParseFormat(ReadOnlySpan<byte> body, bool bigEndian)
    {
        var encoding = (WaveFormatEncoding)UInt16(body, bigEndian);
        bool extensible = encoding == WaveFormatEncoding.Extensible && body.Length >= 40;
        int channels = UInt16(body[2..], bigEndian);
        uint sampleRate = UInt32(body[4..], bigEndian);
        AudioLimits.CheckFormat(sampleRate, channels);
        encoding = extensible ? (WaveFormatEncoding)UInt32(body[24..], bigEndian) : encoding;
        return new WavHeader(encoding, (int)sampleRate, channels, UInt16(body[12..], bigEndian), UInt16(body[14..], bigEndian), bigEndian)
        {
            IsExtensible = extensible,
            Extra = body.Length > 18 ? body[18..].ToArray() : [],
        };
    }

    // A chunk of odd size is followed by a byte of padding.
    private static void Skip(Stream stream, long size)
    {
        if (stream.CanSeek)
        {
            stream.Position += Math.Min(stream.Length - stream.Position, size) + (size & 1);
            return;
        }

        long count = Math.Min(size, long.MaxValue - 1) + (size & 1);
        Span<byte> discarded = stackalloc byte[1024];
        for (; count > 0; count -= discarded.Length)
        {
            stream.ReadExactly(discarded[..(int)Math.Min(count, discarded.Length)]);
        }
    }

    private static ushort UInt16(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        bigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    private static uint UInt32(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
