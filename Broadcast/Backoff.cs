namespace Afp.Broadcast;

/// <summary>Pauses that double from half a second.</summary>
internal sealed class Backoff(TimeSpan longest)
{
    private static readonly TimeSpan Shortest = TimeSpan.FromSeconds(0.5);

    private TimeSpan _next = Shortest;

    /// <summary>Each is cut a little at random, so that those who lost one server do not all come back at once.</summary>
    public TimeSpan Next()
    {
        TimeSpan pause = _next;
        _next = 2 * pause < longest ? 2 * pause : longest;
        return pause * (1 - (Random.Shared.NextDouble() / 4));
    }

    public void Reset() => _next = Shortest;
}
