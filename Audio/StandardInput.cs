namespace Afp.Audio;

/// <summary>Standard input, whose reads end on Ctrl-C even if nothing comes.</summary>
internal sealed class StandardInput(CancellationToken cancellation) : Parts.OneWayStream
{
    public const string Name = "standard input";

    private readonly Stream _input = Console.OpenStandardInput();
    private readonly byte[] _buffer = new byte[1 << 16];

    public override int Read(Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        int wanted = Math.Min(buffer.Length, _buffer.Length);
        int count = Task.Run(() => _input.Read(_buffer, 0, wanted)).WaitAsync(cancellation).GetAwaiter().GetResult();
        _buffer.AsSpan(0, count).CopyTo(buffer);
        return count;
    }
}
