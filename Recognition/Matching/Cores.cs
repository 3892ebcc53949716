namespace Afp.Recognition.Matching;

/// <summary>Shares a recognizer's threads among the searches under way, so that a lone one gets them all. Only speed depends on it.</summary>
internal sealed class Cores(int all)
{
    private int _searches;

    public int All => all;

    public int Share => Math.Max(1, all / Math.Max(1, Volatile.Read(ref _searches)));

    public void Enter() => Interlocked.Increment(ref _searches);

    public void Leave() => Interlocked.Decrement(ref _searches);
}
