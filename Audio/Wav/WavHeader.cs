using System.Buffers.Binary;
using NAudio.Wave;

namespace Afp.Audio.Wav;

/// <summary>
/// The chunks of a RIFF, RIFX or RF64 file up to its samples. NAudio's own reader needs a seekable stream and true
/// lengths, which pipes and streaming recorders do not give.
/// </summary>
internal sealed record WavHeader(WaveFormatEncoding Encoding, int SampleRate, int Channels, int BlockAlign, int Bits, bool BigEndian)
{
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
        Span<byte> chunk = stackalloc byte[12];
        stream.ReadExactly(chunk);
        bool bigEndian = chunk[3] == 'X';
        chunk = chunk[..8];
        WavHeader? format = null;
        long longDataBytes = 0;
        while (true)
        {
            stream.ReadExactly(chunk);
            uint size = UInt32(chunk[4..], bigEndian);
            if (chunk.StartsWith("data"u8))
            {
                long bytes = size is 0 or uint.MaxValue or (>= UnknownLengthFrom and <= UnknownLengthTo) ? longDataBytes : size;
                return (format ?? throw new InvalidDataException("the WAV file has no format chunk before its samples"))
                    with
                { DataBytes = bytes > 0 ? bytes : long.MaxValue };
            }

            bool isFormat = chunk.StartsWith("fmt "u8);
            if (!isFormat && !chunk.StartsWith("ds64"u8))
            {
                Skip(stream, size + (long)(size & 1));
                continue;
            }

            if (size is < 16 or > LongestFormatChunk)
            {
                throw new InvalidDataException("the WAV header is damaged");
            }

            byte[] body = new byte[size + (size & 1)];
            stream.ReadExactly(body);
            if (isFormat)
            {
                format = ParseFormat(body, bigEndian);
            }
            else
            {
                longDataBytes = BinaryPrimitives.ReadInt64LittleEndian(body.AsSpan(8));
            }
        }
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

    private static void Skip(Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            stream.Position = Math.Min(stream.Length, stream.Position + count);
            return;
        }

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
