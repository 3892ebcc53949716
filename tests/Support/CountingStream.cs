namespace Afp.Tests.Support;

/// <summary>Shows how much of a file was read.</summary>
internal sealed class CountingStream(byte[] bytes) : MemoryStream(bytes)
{
    public long BytesRead { get; private set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int got = base.Read(buffer, offset, count);
        BytesRead += got;
        return got;
    }
}
