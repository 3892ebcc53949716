using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Reads an input on a thread of its own, since a live one can keep a read waiting for ever. It reads only when a window
/// is asked for, so a caller who stops early has its stream to itself again.
/// </summary>
internal sealed class WindowFeed(bool makesPreviews, CancellationToken cancellation) : IAsyncDisposable
{
    private readonly Channel<bool> _requests = Channel.CreateBounded<bool>(1);
    private readonly Channel<PlacedWindow> _ready = Channel.CreateBounded<PlacedWindow>(1);
    private volatile AudioWindows? _windows;
    private ExceptionDispatchInfo? _failure;
    private Task _reading = Task.CompletedTask;
    private PlacedWindow? _lastWhole;
    private bool _hasEnded;

    /// <summary>The source is disposed when the reading has ended.</summary>
    public void Start(Func<IAudioSource> open, Func<IAudioSource, AudioWindows> cut) =>
        _reading = Task.Factory.StartNew(() => Read(open, cut), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Null at the end. If the input fails or the feed is cancelled, the last window covers the rest of what was read.</summary>
    public async Task<PlacedWindow?> NextAsync()
    {
        if (_hasEnded)
        {
            return null;
        }

        using (cancellation.Register(Close))
        {
            _requests.Writer.TryWrite(true);
            if (await _ready.Reader.WaitToReadAsync(CancellationToken.None).ConfigureAwait(false))
            {
                PlacedWindow window = await _ready.Reader.ReadAsync(CancellationToken.None).ConfigureAwait(false);
                _lastWhole = window.IsPreview ? _lastWhole : window;
                return window;
            }
        }

        _hasEnded = true;
        return _windows?.RestAfter(_lastWhole);
    }

    public void ThrowIfFailed() => _failure?.Throw();

    /// <summary>Waits until the source is closed, unless a cancellation has left a read waiting.</summary>
    public async ValueTask DisposeAsync()
    {
        Close();
        await _reading.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Close()
    {
        _requests.Writer.TryComplete();
        _ready.Writer.TryComplete();
    }

    private void Read(Func<IAudioSource> open, Func<IAudioSource, AudioWindows> cut)
    {
        try
        {
            IAudioSource audio = open();
            using var owned = audio as IDisposable;
            _windows = cut(audio);
            foreach (bool _ in _requests.Reader.ReadAllAsync().ToBlockingEnumerable())
            {
                if (_windows.Next(makesPreviews) is not { } window || !_ready.Writer.TryWrite(window))
                {
                    return;
                }
            }
        }
        catch (Exception failure)
        {
            _failure = ExceptionDispatchInfo.Capture(failure);
        }
        finally
        {
            _ready.Writer.TryComplete();
        }
    }
}
