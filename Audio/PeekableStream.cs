namespace Afp.Audio;

/// <summary>
/// Lets several decoders try one stream. It starts at the inner stream's position and leaves that stream open.
/// The head of a pipe is remembered until <see cref="Forget"/>.
/// </summary>
internal sealed class PeekableStream(Stream inner) : Stream
{
    private const int MostRememberedBytes = 32 << 20;

    private readonly long _origin = inner.CanSeek ? inner.Position : 0;
    private readonly MemoryStream _head = new();
    private bool _remembering = !inner.CanSeek;

    public override bool CanRead => true;

    public override bool CanSeek => inner.CanSeek;

    public override bool CanWrite => false;

    public override long Length => inner.Length - _origin;

    public override long Position
    {
        get => inner.Position - _origin;
        set => inner.Position = value + _origin;
    }

    /// <summary>The first bytes of the stream, which is left at its start.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        byte[] bytes = new byte[count];
        Rewind();
        int got = ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        Rewind();
        return bytes.AsSpan(0, got);
    }

    public void Rewind()
    {
        if (CanSeek)
        {
            Position = 0;
            return;
        }

        _head.Position = _remembering ? 0 : throw new InvalidDataException("this format cannot be read from a pipe; give it as a file");
    }

    public void Forget() => _remembering = false;

    public override int Read(Span<byte> buffer)
    {
        if (_head.Position < _head.Length)
        {
            return _head.Read(buffer);
        }

        int count = inner.Read(buffer);
        _remembering &= _head.Length < MostRememberedBytes;
        if (_remembering)
        {
            _head.Write(buffer[..count]);
        }

        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
