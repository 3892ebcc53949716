using System.Diagnostics;

namespace Afp.ToolKit;

/// <summary>Ctrl-C and SIGTERM. The first signal cancels the token, so that a command can finish what it has begun; a second one ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    // Programs such as timeout signal a process and then its group, which is one request to stop and not two.
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(200);

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration _interrupt;
    private readonly PosixSignalRegistration _terminate;
    private long _firstSignal;

    public Interruption()
    {
        _interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        _terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        _interrupt.Dispose();
        _terminate.Dispose();
        _source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        long now = Stopwatch.GetTimestamp();
        long first = Interlocked.CompareExchange(ref _firstSignal, now, 0);
        signal.Cancel = first == 0 || Stopwatch.GetElapsedTime(first, now) < Echo;
        _ = _source.CancelAsync();
    }
}
