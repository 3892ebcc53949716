using System.Runtime.ExceptionServices;

namespace Afp.Broadcast.Listening;

/// <summary>A station's blocks as one source that keeps pace with the clock: whatever was missed is silence.</summary>
internal sealed class AirAudio(int sampleRate, AirLog log, TimeProvider clock, CancellationToken cancellation) : BlockSource, IDisposable
{
    // Five minutes. Only a machine that cannot keep up, or a recording, fills it.
    private const int MostWaitingBlocks = 1200;

    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.5);

    // Past this, a source's clock has been set anew. A real outage is filled while it lasts.
    private static readonly TimeSpan LongestGap = TimeSpan.FromHours(1);

    // An outage is filled this far behind the clock, since the burst after it brings some of it back.
    private static readonly TimeSpan HoldBack = TimeSpan.FromSeconds(10);

    private readonly BlockingCollection<AirBlock> _blocks = new(MostWaitingBlocks);
    private readonly float[] _zeros = new float[sampleRate];
    private ExceptionDispatchInfo? _failure;
    private AirBlock? _waiting;
    private long _position;
    private DateTimeOffset? _timeReached;
    private DateTimeOffset? _fillFrom;

    public override int SampleRate => sampleRate;

    public override int Channels => 1;

    public bool IsFull => _blocks.Count >= MostWaitingBlocks;

    /// <summary>Waits while it is full.</summary>
    public void Put(AirBlock block) => _blocks.Add(block, cancellation);

    /// <summary>A failure is thrown to the reader, once it has had all the blocks.</summary>
    public void End(Exception? failure)
    {
        _failure = failure is null ? null : ExceptionDispatchInfo.Capture(failure);
        _blocks.CompleteAdding();
    }

    public void Dispose() => _blocks.Dispose();

    protected override ReadOnlyMemory<float> NextBlock()
    {
        while (_waiting is null)
        {
            bool isOverdue = clock.GetUtcNow() > _fillFrom;
            if (_blocks.TryTake(out _waiting, isOverdue ? 0 : (int)Second.TotalMilliseconds, cancellation))
            {
                _fillFrom = clock.GetUtcNow() + HoldBack + _waiting.Jitter;
            }
            else if (_blocks.IsCompleted)
            {
                _failure?.Throw();
                return default;
            }
            else if (isOverdue)
            {
                _fillFrom += Second;
                return Silence(Second);
            }
        }

        if (_waiting.Time - _timeReached is { } gap && gap > ShortestGap && gap < LongestGap)
        {
            // In pieces, of which the last is longer than the shortest gap, so that nothing is left over.
            return Silence(gap > Second ? ShortestGap : gap);
        }

        AirBlock block = _waiting;
        _waiting = null;
        log.Note(TimeOf(_position), block.Time, block.Title);
        _timeReached = block.Time;
        return Advance(block.Samples);
    }

    private TimeSpan TimeOf(long samples) => TimeSpan.FromSeconds((double)samples / sampleRate);

    private ReadOnlyMemory<float> Silence(TimeSpan time) => Advance(_zeros.AsMemory(0, (int)(time.TotalSeconds * sampleRate)));

    private ReadOnlyMemory<float> Advance(ReadOnlyMemory<float> samples)
    {
        _position += samples.Length;
        _timeReached += TimeOf(samples.Length);
        return samples;
    }
}
