namespace Afp.Storage.Parts.Postings;

/// <summary>Counts the bytes that a cache holds against its limit.</summary>
internal sealed class CacheBudget(long mostBytes)
{
    private long _bytes;

    public bool TryTake(int bytes)
    {
        if (Volatile.Read(ref _bytes) + bytes > mostBytes)
        {
            return false;
        }

        Interlocked.Add(ref _bytes, bytes);
        return true;
    }

    public void Return(long bytes) => Interlocked.Add(ref _bytes, -bytes);
}
