namespace Afp.Audio.Parts;

/// <summary>A stream that can go back at least a little, even where it cannot seek.</summary>
internal abstract class ReadOnlyStream : Stream
{
    public override bool CanRead => true;

    public override bool CanWrite => false;

    /// <summary>The bytes from a position on, or as many as there are. The stream stays where it is.</summary>
    public byte[] Peek(long position, int count)
    {
        long before = Position;
        byte[] bytes = new byte[count];
        Position = position;
        int got = ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        Position = before;
        return got == count ? bytes : bytes[..got];
    }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
