namespace Afp.Broadcast.Listening;

/// <summary>Mono samples, and when the first of them was on air.</summary>
internal sealed record AirBlock(float[] Samples, DateTimeOffset Time)
{
    public string? Title { get; init; }

    /// <summary>How long it may be until the next block while all is well. Null for a recording, for which there is no hurry.</summary>
    public TimeSpan? Jitter { get; init; }
}

/// <summary>
/// Works out when a source's samples were on air. They cannot arrive before that, and the newest arrive just after; but
/// a server opens with a burst of old ones, and a network holds some up. So samples that are not on time are held
/// until their arrival has settled, and the earliest time that it allows is taken.
/// </summary>
internal sealed class Pacer(int sampleRate)
{
    // The sender's clock is followed by this much a second. Early arrivals are proof, and late ones mostly jitter.
    private const double GreatestGain = 0.01;
    private const double GreatestLoss = 0.0003;

    // A burst brings the time forward by the length of each block, which is more than this.
    private static readonly TimeSpan LeastImprovement = TimeSpan.FromSeconds(0.12);

    // More than this at once is no burst, but a source that is faster than live.
    private static readonly TimeSpan LongestBurst = TimeSpan.FromSeconds(60);

    private readonly Splicer _splicer = new(sampleRate);
    private readonly List<float[]> _held = [];
    private Reception? _reception;
    private TimeSpan _heldTime;
    private bool _isFresh;

    // When the first held sample was on air: by what came before it, and at the latest by the arrivals since.
    private DateTimeOffset? _due;
    private DateTimeOffset _latest;
    private DateTimeOffset _firstArrival;
    private DateTimeOffset _improvedAt;

    /// <summary>Returns what was still held of the reception before.</summary>
    public AirBlock? Begin(Reception reception, DateTimeOffset now)
    {
        AirBlock? rest = reception.IsContinuation && reception.StatedStart is null ? null : Flush();
        _reception = reception;
        _isFresh |= reception.IsLive && !reception.IsContinuation;
        if (reception.StatedStart is not null || (reception.IsLive && !reception.IsContinuation))
        {
            _due = reception.StatedStart;
        }
        else if (!reception.IsLive)
        {
            _due ??= now;
        }

        return rest;
    }

    /// <summary>Returns all that is held, if its time is now known.</summary>
    public AirBlock? Add(float[] samples, DateTimeOffset arrival)
    {
        Reception reception = _reception!;
        _held.Add(samples);
        _heldTime += TimeOf(samples.Length);
        if (!reception.IsLive || reception.StatedStart is not null)
        {
            return Release(_due!.Value);
        }

        DateTimeOffset latest = arrival - _heldTime;
        if (_due is { } due && latest - due <= reception.Jitter)
        {
            double nudgeSeconds = Math.Clamp((latest - due).TotalSeconds, -GreatestGain * _heldTime.TotalSeconds, GreatestLoss * _heldTime.TotalSeconds);
            return Release(due.AddSeconds(nudgeSeconds));
        }

        NoteArrival(latest, arrival);
        if (_heldTime > LongestBurst + (2 * reception.Jitter))
        {
            return Release(_due ?? _firstArrival);
        }

        return arrival - _improvedAt > reception.Jitter ? Release(_latest) : null;
    }

    /// <summary>Returns what is held, for when no more is coming.</summary>
    public AirBlock? Flush() => _held.Count == 0 ? null : Release(_due ?? _latest);

    private TimeSpan TimeOf(int samples) => TimeSpan.FromTicks(samples * TimeSpan.TicksPerSecond / sampleRate);

    private void NoteArrival(DateTimeOffset latest, DateTimeOffset arrival)
    {
        if (_held.Count == 1)
        {
            _firstArrival = arrival;
            _latest = DateTimeOffset.MaxValue;
        }

        _improvedAt = _latest - latest > LeastImprovement ? arrival : _improvedAt;
        _latest = latest < _latest ? latest : _latest;
    }

    private AirBlock Release(DateTimeOffset time)
    {
        float[] samples = _held.Count == 1 ? _held[0] : [.. _held.SelectMany(block => block)];
        var block = new AirBlock(samples, time) { Title = _reception!.Title, Jitter = _reception.IsLive ? _reception.Jitter : null };
        block = _isFresh ? _splicer.WithoutRepeat(block) : block;
        _due = block.Time + TimeOf(block.Samples.Length);
        _splicer.Remember(block.Samples, _due.Value);
        _held.Clear();
        _heldTime = TimeSpan.Zero;
        _isFresh = false;
        return block;
    }
}
