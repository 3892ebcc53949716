namespace Afp.Storage.Writing;

/// <summary>What a run of changes is for, which decides how tidy it leaves the index.</summary>
internal enum Workload
{
    /// <summary>An edit of which more may follow at any time, as in a server.</summary>
    Edit,

    /// <summary>A whole job, after which the catalogue will mostly be read.</summary>
    Bulk,
}

/// <summary>One run of changes to a catalogue. It alone decides when segments are merged; <see cref="MergePolicy"/> says which.</summary>
internal sealed class CatalogWriter(CatalogReader reader, Workload workload, CancellationToken cancellation)
{
    private bool _hasAdded;

    /// <summary>A run of one change.</summary>
    public static async Task WriteOneAsync(CatalogReader reader, ICatalogChange change, Workload workload, CancellationToken cancellation)
    {
        var writer = new CatalogWriter(reader, workload, cancellation);
        await writer.WriteAsync(change).ConfigureAwait(false);
        await writer.FinishAsync().ConfigureAwait(false);
    }

    /// <summary>Commits the change even if the run is cancelled, since the work behind it is done.</summary>
    public async Task WriteAsync(ICatalogChange change)
    {
        reader.Store.BeginChange();

        // Merging before a commit, not after it, lets the caller report each commit at once.
        if (_hasAdded)
        {
            await MergeUntilCancelledAsync(MergePolicy.Lazy).ConfigureAwait(false);
        }

        await CommitLoop.RunAsync(reader, change, cancellation).ConfigureAwait(false);
        _hasAdded = change is Addition;
    }

    public async Task FinishAsync()
    {
        reader.Store.BeginChange();
        try
        {
            await MergeAsync(workload == Workload.Bulk ? MergePolicy.Thorough : MergePolicy.Lazy).ConfigureAwait(false);
        }
        catch (CatalogException failure) when (failure.IsFull)
        {
            // The changes are made, and they may be removals that are meant to make room. A later run merges what this one leaves.
        }
    }

    private async Task MergeUntilCancelledAsync(MergePolicy policy)
    {
        try
        {
            await MergeAsync(policy).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            // A later run merges what this one leaves.
        }
    }

    private async Task MergeAsync(MergePolicy policy)
    {
        while (await reader.ReadAsync(snapshot => PrepareMergeAsync(snapshot, policy), cancellation).ConfigureAwait(false) is { } merge)
        {
            await CommitLoop.RunAsync(reader, merge, cancellation).ConfigureAwait(false);
        }
    }

    private async Task<Merge?> PrepareMergeAsync(Snapshot snapshot, MergePolicy policy)
    {
        SegmentView[] inputs = policy.Choose(snapshot.Segments);
        if (inputs.Length == 0)
        {
            return null;
        }

        cancellation.ThrowIfCancellationRequested();
        return await Merge.PrepareAsync(reader, snapshot.Manifest, inputs, wrote: null, cancellation).ConfigureAwait(false);
    }
}
