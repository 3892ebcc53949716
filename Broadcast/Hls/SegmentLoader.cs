using System.Buffers.Binary;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using Afp.Audio.Parts;

namespace Afp.Broadcast.Hls;

/// <summary>Fetches whole segments, so that one that fails can be tried again, and makes them ready to be joined.</summary>
internal sealed class SegmentLoader(Web web)
{
    private const int LargestMegabytes = 256;
    private const int BlockBytes = 16;

    private (Uri Url, byte[] Bytes)? _key;

    public byte[] LoadHeader(Segment segment) => segment.Header is null ? [] : Decrypt(Fetch(segment.Header), segment.HeaderKey, segment.Number);

    public ReadOnlyMemory<byte> Load(Segment segment)
    {
        ReadOnlyMemory<byte> bytes = Decrypt(Fetch(segment.Media), segment.Key, segment.Number);

        // Bare audio has its timestamp in a tag at the head of each segment.
        while (PartStream.Id3Bytes(bytes.Span[..Math.Min(bytes.Length, PartStream.Id3HeadBytes)]) is > 0 and int tagBytes)
        {
            bytes = bytes[Math.Min(tagBytes, bytes.Length)..];
        }

        return bytes;
    }

    private byte[] Fetch(Resource resource)
    {
        if (resource.Bytes is not { } length)
        {
            using Download whole = web.Get(resource.Url);
            return whole.ReadAll("segment", LargestMegabytes);
        }

        if (length is 0 or > LargestMegabytes << 20 || resource.Offset is < 0 or > long.MaxValue / 2)
        {
            throw new IOException($"a segment's range is empty, or larger than the limit of {LargestMegabytes} MB");
        }

        using Download part = web.Get(resource.Url, new RangeHeaderValue(resource.Offset, resource.Offset + length - 1));
        part.Skip(part.IsPartial ? 0 : resource.Offset);
        byte[] bytes = new byte[length];
        part.ReadExactly(bytes);
        return bytes;
    }

    private byte[] Decrypt(byte[] bytes, SegmentKey? key, long number)
    {
        if (key is null)
        {
            return bytes;
        }

        if (_key?.Url != key.Url)
        {
            _key = (key.Url, Fetch(new Resource(key.Url)));
        }

        byte[] numbered = new byte[BlockBytes];
        BinaryPrimitives.WriteInt64BigEndian(numbered.AsSpan(BlockBytes - sizeof(long)), number);
        try
        {
            using var cipher = Aes.Create();
            cipher.Key = _key.Value.Bytes;
            return cipher.DecryptCbc(bytes, key.Vector ?? numbered);
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            _key = null;
            throw new IOException("a segment does not fit its key", failure);
        }
    }
}
