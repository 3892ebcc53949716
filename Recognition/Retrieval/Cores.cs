namespace Afp.Recognition.Retrieval;

/// <summary>Shares a recognizer's threads among the searches under way, so that a lone one gets them all. Only speed depends on it.</summary>
internal sealed class Cores(int all)
{
    private int _searches;

    public int All => all;

    public int Share => Math.Max(1, all / Math.Max(1, Volatile.Read(ref _searches)));

    /// <summary>Counts a search as under way, until the result is disposed.</summary>
    public IDisposable Enter()
    {
        Interlocked.Increment(ref _searches);
        return new Turn(this);
    }

    private sealed class Turn(Cores cores) : IDisposable
    {
        public void Dispose() => Interlocked.Decrement(ref cores._searches);
    }
}
