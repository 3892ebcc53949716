using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Reads an input on a thread of its own, since a live one can keep a read waiting for ever. It reads only when a window
/// is asked for, so a caller who stops early has its stream to itself again.
/// </summary>
internal sealed class WindowFeed(bool makesPreviews, CancellationToken cancellation) : IDisposable
{
    private readonly Channel<bool> _requests = Channel.CreateBounded<bool>(1);
    private readonly Channel<PlacedWindow> _ready = Channel.CreateBounded<PlacedWindow>(1);
    private volatile AudioWindows? _windows;
    private ExceptionDispatchInfo? _failure;
    private bool _hasEnded;

    /// <summary>The source is disposed when the reading has ended.</summary>
    public void Start(Func<IAudioSource> open, Func<IAudioSource, AudioWindows> cut) =>
        new Thread(() => Read(open, cut)) { IsBackground = true, Name = "monitor" }.Start();

    /// <summary>Null at the end. If the input fails or the feed is cancelled, the last window covers the rest of what was read.</summary>
    public async Task<PlacedWindow?> NextAsync()
    {
        if (_hasEnded)
        {
            return null;
        }

        using (cancellation.Register(Dispose))
        {
            _requests.Writer.TryWrite(true);
            if (await _ready.Reader.WaitToReadAsync(CancellationToken.None).ConfigureAwait(false))
            {
                return await _ready.Reader.ReadAsync(CancellationToken.None).ConfigureAwait(false);
            }
        }

        _hasEnded = true;
        return _windows?.Rest();
    }

    public void ThrowIfFailed() => _failure?.Throw();

    /// <summary>Stops the reading, as soon as the read in hand returns.</summary>
    public void Dispose()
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
