namespace Afp.ToolKit;

/// <summary>The program that read the output has gone.</summary>
internal sealed class OutputClosedException : Exception;

/// <summary>Standard output that notices a closed pipe, which .NET's own passes over in silence.</summary>
internal sealed class StandardOutput : Stream
{
    private const int Descriptor = 1;
    private const int BufferCharacters = 16384;
    private const short Writable = 0x4;
    private const short ErrorOrHangUp = 0x8 | 0x10;

    private readonly Stream _output = Console.OpenStandardOutput();

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public static void UseForConsole()
    {
        if (Console.IsOutputRedirected && !OperatingSystem.IsWindows())
        {
            Console.SetOut(new StreamWriter(new StandardOutput(), bufferSize: BufferCharacters) { AutoFlush = true });
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var request = new PollRequest { Descriptor = Descriptor, Wanted = Writable };
        if (!OperatingSystem.IsWindows() && Poll(ref request, 1, timeoutMilliseconds: 0) > 0 && (request.Found & ErrorOrHangUp) != 0)
        {
            throw new OutputClosedException();
        }

        _output.Write(buffer);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int timeoutMilliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
