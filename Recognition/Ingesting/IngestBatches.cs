using Afp.Storage.Writing;

namespace Afp.Recognition.Ingesting;

/// <summary>Gathers files, as they are finished, into batches that share a commit.</summary>
internal static class IngestBatches
{
    /// <summary>How long a finished track may wait for others.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    /// <summary>If the files fail or are cancelled, the batch in hand is yielded before that is thrown.</summary>
    public static async IAsyncEnumerable<List<ExaminedFile>> GatherAsync(
        IAsyncEnumerable<ExaminedFile> files, TimeProvider clock, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        IAsyncEnumerator<ExaminedFile> source = files.GetAsyncEnumerator(stop.Token);
        Task<bool> next = source.MoveNextAsync().AsTask();
        try
        {
            while (await next.ConfigureAwait(false))
            {
                var batch = new List<ExaminedFile>();
                long frames = 0;
                Task deadline = Task.Delay(LongestWait, clock, CancellationToken.None);
                do
                {
                    batch.Add(source.Current);
                    frames += source.Current.Decoded?.Record.Ref.Frames ?? 0;
                    next = source.MoveNextAsync().AsTask();
                }
                while (!Batches.IsFull(batch.Count, frames) && await ArrivesAsync(next, deadline).ConfigureAwait(false));

                yield return batch;
            }
        }
        finally
        {
            // An enumerator cannot be disposed while it is moving.
            await stop.CancelAsync().ConfigureAwait(false);
            await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await source.DisposeAsync().ConfigureAwait(false);
        }
    }

    private static async Task<bool> ArrivesAsync(Task<bool> next, Task deadline)
    {
        await Task.WhenAny(next, deadline).ConfigureAwait(false);
        return next.IsCompletedSuccessfully && next.Result;
    }
}
