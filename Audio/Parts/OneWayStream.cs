namespace Afp.Audio.Parts;

/// <summary>Bytes that can only be read as they come.</summary>
internal abstract class OneWayStream : ReadOnlyStream
{
    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>Moves what fits from <paramref name="waiting"/> to the buffer.</summary>
    public static int Hand(ref ReadOnlyMemory<byte> waiting, Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, waiting.Length);
        waiting.Span[..count].CopyTo(buffer);
        waiting = waiting[count..];
        return count;
    }
}
