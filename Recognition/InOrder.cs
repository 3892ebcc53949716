namespace Afp.Recognition;

/// <summary>Works on several items at once, and yields the results in the items' order.</summary>
internal static class InOrder
{
    // Lets quick items pass a slow one, while bounding the results that wait.
    private const int WaitingPerThread = 16;

    public static async IAsyncEnumerable<TResult> MapAsync<TItem, TResult>(
        IEnumerable<TItem> items, int threads, Func<TItem, CancellationToken, Task<TResult>> work, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationToken token = stop.Token;
        var turns = new SemaphoreSlim(threads);
        var waiting = new Queue<Task<TResult>>();
        Workers.MakeRoomFor(threads);

        async Task<TResult> RunAsync(TItem item)
        {
            await turns.WaitAsync(token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            try
            {
                return await work(item, token).ConfigureAwait(false);
            }
            finally
            {
                turns.Release();
            }
        }

        try
        {
            foreach (TItem item in items)
            {
                waiting.Enqueue(RunAsync(item));
                if (waiting.Count >= threads * WaitingPerThread)
                {
                    yield return await waiting.Dequeue().WaitAsync(cancellation).ConfigureAwait(false);
                }
            }

            while (waiting.Count > 0)
            {
                yield return await waiting.Dequeue().WaitAsync(cancellation).ConfigureAwait(false);
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);

            // The caller may dispose what the workers use. One that is stuck reading a pipe is left behind.
            await Task.WhenAll((IEnumerable<Task>)waiting).WaitAsync(TimeSpan.FromSeconds(2), CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
