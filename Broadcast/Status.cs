using Afp.Dsp;
using Microsoft.Extensions.Logging;

namespace Afp.Broadcast;

/// <summary>Whether one source is down or silent. Each change is said once.</summary>
internal sealed class Status(string name, ILogger logger, TimeProvider clock)
{
    private const double QuietestSoundDb = -60;
    private const double LongestPauseSeconds = 10;

    // A source that fails again sooner than this has not recovered, and is not tried any faster.
    private static readonly TimeSpan Recovery = TimeSpan.FromSeconds(10);

    private readonly Backoff _backoff = new(longest: TimeSpan.FromSeconds(10));
    private DateTimeOffset? _downSince;
    private DateTimeOffset? _upSince;
    private double _silentSeconds;

    public string Name => name;

    public bool HasHeard { get; private set; }

    /// <summary>Why it last failed.</summary>
    public string? Cause { get; private set; }

    public static string CauseOf(Exception failure) => failure is AudioException audio ? audio.Cause : failure.Message;

    /// <summary>Returns how long to wait before the next try.</summary>
    public TimeSpan GoDown(Exception failure)
    {
        string cause = CauseOf(failure);
        if (_downSince is null || cause != Cause)
        {
            Say($"down ({cause}); reconnecting");
        }

        if (clock.GetUtcNow() - _upSince > Recovery)
        {
            _backoff.Reset();
        }

        Cause = cause;
        _downSince ??= clock.GetUtcNow();
        _upSince = null;
        return _backoff.Next();
    }

    public void Hear(ReadOnlySpan<float> samples, int sampleRate)
    {
        if (clock.GetUtcNow() - _downSince is { } outage)
        {
            Say($"up again after {outage.TotalSeconds:0} s", LogLevel.Information);
        }

        HasHeard = true;
        _downSince = null;
        _upSince ??= clock.GetUtcNow();
        WatchForSilence(Level.Rms(samples) < Level.FromDb(QuietestSoundDb), (double)samples.Length / sampleRate);
    }

    public void Say(string news, LogLevel level = LogLevel.Warning) =>
        logger.Log(level, "{Time:yyyy-MM-dd'T'HH:mm:ss'Z'} {Source}: {News}", clock.GetUtcNow(), name, news);

    private void WatchForSilence(bool isSilent, double seconds)
    {
        bool wasReported = _silentSeconds >= LongestPauseSeconds;
        if (wasReported && !isSilent)
        {
            Say($"sound again after {_silentSeconds:0} s", LogLevel.Information);
        }

        _silentSeconds = isSilent ? _silentSeconds + seconds : 0;
        if (!wasReported && _silentSeconds >= LongestPauseSeconds)
        {
            Say($"silent for {LongestPauseSeconds} s");
        }
    }
}
