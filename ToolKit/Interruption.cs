using System.Runtime.InteropServices;

namespace Afp.ToolKit;

/// <summary>Ctrl-C and SIGTERM. The first signal cancels the token, so that a command can finish what it has begun; a second one ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration _interrupt;
    private readonly PosixSignalRegistration _terminate;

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
        bool isFirst = !_source.IsCancellationRequested;
        signal.Cancel = isFirst;
        _ = _source.CancelAsync();
    }
}
