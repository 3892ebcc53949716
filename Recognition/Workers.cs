namespace Afp.Recognition;

/// <summary>Keeps the thread pool ahead of workers that compute without pause.</summary>
internal static class Workers
{
    // For connections and a store's replies, which would otherwise wait until the pool noticed that it is starved.
    private const int SpareThreads = 4;

    public static void MakeRoomFor(int workers)
    {
        ThreadPool.GetMinThreads(out int threads, out int ports);
        ThreadPool.SetMinThreads(Math.Max(threads, workers + SpareThreads), ports);
    }
}
