using Afp.Audio.Parts;

namespace Afp.Broadcast.Receiving;

/// <summary>A connection on which Shoutcast's <c>ICY 200 OK</c> reads as HTTP, which it otherwise is.</summary>
internal sealed class ShoutcastGreeting(Stream connection) : Stream
{
    private ReadOnlyMemory<byte> _greeting;
    private bool _isGreeted;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (!_isGreeted)
        {
            byte[] head = new byte[3];
            int got = await connection.ReadAtLeastAsync(head, head.Length, throwOnEndOfStream: false, cancellationToken).ConfigureAwait(false);
            _greeting = head.AsSpan().SequenceEqual("ICY"u8) ? [.. "HTTP/1.0"u8] : head[..got];
            _isGreeted = true;
        }

        if (_greeting.IsEmpty)
        {
            return await connection.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);
        }

        return OneWayStream.Hand(ref _greeting, buffer.Span);
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) => connection.WriteAsync(buffer, cancellationToken);

    public override Task FlushAsync(CancellationToken cancellationToken) => connection.FlushAsync(cancellationToken);

    public override int Read(byte[] buffer, int offset, int count) => ReadAsync(buffer.AsMemory(offset, count)).AsTask().GetAwaiter().GetResult();

    public override void Write(byte[] buffer, int offset, int count) => connection.Write(buffer, offset, count);

    public override void Flush() => connection.Flush();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        connection.Dispose();
        base.Dispose(disposing);
    }
}
