namespace Afp.Audio.Parts;

/// <summary>Lets several decoders try one input, by remembering the latest bytes of a pipe. It starts at the inner stream's position, and leaves that open.</summary>
internal sealed class RewindableStream(Stream inner, bool isLive = false) : ReadOnlyStream
{
    private const int ChunkBytes = 1 << 16;
    private const int MostChunks = 512;
    private const int MostLiveChunks = 16;

    private readonly long _origin = inner.CanSeek ? inner.Position : 0;
    private readonly byte[]?[] _ring = new byte[isLive ? MostLiveChunks : MostChunks][];
    private long _received;

    public override bool CanSeek { get; } = inner.CanSeek;

    public override long Length => inner.Length - _origin;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        int count = CanSeek ? ReadFile(buffer) : ReadPipe(buffer);
        Position += count;
        return count;
    }

    private int ReadFile(Span<byte> buffer)
    {
        if (inner.Position != _origin + Position)
        {
            inner.Position = _origin + Math.Min(Position, Length);
        }

        return inner.Read(buffer);
    }

    private int ReadPipe(Span<byte> buffer)
    {
        while (Position >= _received)
        {
            int arrived = inner.Read(RestOfChunk(_received));
            if (arrived == 0)
            {
                return 0;
            }

            _received += arrived;
        }

        if ((_received / ChunkBytes) - (Position / ChunkBytes) >= _ring.Length)
        {
            throw new InvalidDataException("this format cannot be read from a pipe; give it as a file");
        }

        Span<byte> remembered = RestOfChunk(Position);
        int count = (int)Math.Min(Math.Min(buffer.Length, remembered.Length), _received - Position);
        remembered[..count].CopyTo(buffer);
        return count;
    }

    private Span<byte> RestOfChunk(long position)
    {
        byte[] chunk = _ring[position / ChunkBytes % _ring.Length] ??= new byte[ChunkBytes];
        return chunk.AsSpan((int)(position % ChunkBytes));
    }
}
