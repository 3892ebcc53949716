namespace Afp.Audio.Parts;

/// <summary>Keeps sound at the times that a player shows: gaps in a container's clock become silence, and overlaps are dropped.</summary>
internal sealed class Timeline
{
    /// <summary>Timestamps are rounded, and encoders delay their output, by less than this.</summary>
    public const double ToleranceSeconds = 0.05;

    /// <summary>Past this, a broadcast's clock has been set anew, as it has when it goes back by more than an overlap.</summary>
    public const int LongestBroadcastGapSeconds = 3600;

    private const int LongestFileGapSeconds = 6 * 3600;
    private const double LongestOverlapSeconds = 1;

    // A jump counts only if it lasts this long, so that jitter and a damaged timestamp change nothing.
    private const double ProofSeconds = 1;

    private readonly List<SoundFrame> _waiting = [];
    private double _waitingSeconds;
    private double? _dueSeconds;
    private bool _isBroadcast;

    /// <summary>Each part begins where the one before ended, unless both are of one broadcast.</summary>
    public IEnumerable<SoundFrame> Follow(IPart part, IEnumerable<SoundFrame> frames)
    {
        bool startsClock = !(_isBroadcast && part.IsBroadcast);
        _isBroadcast = part.IsBroadcast;
        foreach (SoundFrame frame in frames)
        {
            _dueSeconds = (startsClock ? part.StartSeconds : _dueSeconds) ?? frame.ClockSeconds;
            startsClock = false;
            if (_waiting.Count == 0 && Math.Abs(frame.ClockSeconds - _dueSeconds ?? 0) < ToleranceSeconds)
            {
                _dueSeconds += frame.Seconds;
                yield return frame;
                continue;
            }

            _waiting.Add(frame with { Samples = frame.Samples.ToArray() });
            _waitingSeconds += frame.Seconds;
            foreach (SoundFrame released in _waitingSeconds >= ProofSeconds ? Release() : [])
            {
                yield return released;
            }
        }

        foreach (SoundFrame released in Release())
        {
            yield return released;
        }
    }

    private static IEnumerable<SoundFrame> After(double seconds, SoundFrame[] frames)
    {
        foreach (SoundFrame frame in frames)
        {
            int dropped = (int)Math.Round(Math.Max(0, seconds) * frame.SampleRate) * frame.Channels;
            seconds -= frame.Seconds;
            if (frame.Samples.IsEmpty)
            {
                yield return frame;
            }
            else if (dropped < frame.Samples.Length)
            {
                yield return frame with { Samples = frame.Samples[dropped..] };
            }
        }
    }

    private IEnumerable<SoundFrame> Release()
    {
        double jumpSeconds = LastingJumpSeconds();
        SoundFrame[] frames = [.. _waiting];
        _dueSeconds += jumpSeconds + _waitingSeconds;
        _waiting.Clear();
        _waitingSeconds = 0;

        if (jumpSeconds > 0 && jumpSeconds <= (_isBroadcast ? LongestBroadcastGapSeconds : LongestFileGapSeconds))
        {
            return frames[0].Silence((long)Math.Round(jumpSeconds * frames[0].SampleRate)).Concat(frames);
        }

        return jumpSeconds is < 0 and >= -LongestOverlapSeconds ? After(-jumpSeconds, frames) : frames;
    }

    /// <summary>By how much all of the waiting frames are late, or if negative early; 0 if some are on time.</summary>
    private double LastingJumpSeconds()
    {
        var lateness = new List<double>();
        double? dueSeconds = _dueSeconds;
        foreach (SoundFrame frame in _waiting)
        {
            if (frame.ClockSeconds - dueSeconds is { } seconds)
            {
                lateness.Add(seconds);
            }

            dueSeconds += frame.Seconds;
        }

        double least = lateness.Count == 0 ? 0 : Math.Clamp(0, lateness.Min(), lateness.Max());
        return Math.Abs(least) < ToleranceSeconds ? 0 : least;
    }
}
