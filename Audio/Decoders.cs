using System.Buffers.Binary;
using Afp.Audio.Compressed;
using Afp.Audio.Wav;

namespace Afp.Audio;

/// <summary>Chooses a decoder by what a stream holds, never by its name.</summary>
internal static class Decoders
{
    public static IDecoder Open(PeekableStream stream, string? path)
    {
        ReadOnlySpan<byte> head = stream.Peek(12);
        if (head.IsEmpty)
        {
            throw new InvalidDataException("the file is empty");
        }

        if (WavHeader.Starts(head) && WavDecoders.Open(stream, WavHeader.Read(stream)) is { } wav)
        {
            return wav;
        }

        try
        {
            stream.Rewind();
            return Libav.IsAvailable ? new LibavDecoder(stream) : new SoundFlowDecoder(stream);
        }
        catch (Exception failure) when (failure is UnknownFormatException or DllNotFoundException)
        {
            stream.Rewind();
            stream.Forget();
            return FfmpegProcessDecoder.Open(path, stream, failure is DllNotFoundException ? "no decoders are built in for this platform" : failure.Message);
        }
    }

    /// <summary>Whether this is an MP4 whose index follows its samples, as phones write it. Reading one needs seeking.</summary>
    public static bool HasIndexAtEnd(PeekableStream stream)
    {
        if (stream.Peek(8) is not [_, _, _, _, (byte)'f', (byte)'t', (byte)'y', (byte)'p'])
        {
            return false;
        }

        ReadOnlySpan<byte> boxes = stream.Peek(1024);
        while (boxes.Length >= 8 && !boxes[4..].StartsWith("moov"u8))
        {
            uint size = BinaryPrimitives.ReadUInt32BigEndian(boxes);
            boxes = size >= 8 && size < boxes.Length ? boxes[(int)size..] : [];
        }

        return boxes.Length < 8;
    }
}
