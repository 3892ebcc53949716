namespace Afp.Storage.Writing;

/// <summary>The only way in which a catalogue changes: read its state, propose a commit, and start again if another writer came first.</summary>
internal static class CommitLoop
{
    public static async Task RunAsync(CatalogReader reader, ICatalogChange change, CancellationToken cancellation)
    {
        bool isDone = false;
        while (!isDone)
        {
            isDone = await reader.ReadStateAsync(state => TryAsync(state, change, cancellation), recent: null, cancellation).ConfigureAwait(false);
        }

        await change.CleanUpAsync(reader.Store, cancellation).ConfigureAwait(false);
    }

    private static async Task<bool> TryAsync(CatalogState state, ICatalogChange change, CancellationToken cancellation)
    {
        Commit? commit = await change.ProposeAsync(state, cancellation).ConfigureAwait(false);
        if (commit is null)
        {
            return state.Stored is null || await state.Reader.Store.TryConfirmAsync(state.Stored, cancellation).ConfigureAwait(false);
        }

        byte[] manifest = commit.Manifest.ToBytes();
        bool isCommitted = await state.Reader.Store.TryCommitAsync(state.Stored, manifest, commit.Records, cancellation).ConfigureAwait(false);

        // Even a commit that seems to fail may have happened.
        state.Reader.Paths.Follow(state.Stored, isCommitted ? manifest : null, commit);
        return isCommitted;
    }
}
