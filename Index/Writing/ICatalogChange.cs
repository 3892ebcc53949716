namespace Afp.Storage.Writing;

/// <summary>What one atomic step writes: the next manifest, and the track records that change with it.</summary>
internal sealed record Commit(Manifest Manifest, IReadOnlyList<TrackEntry> Records);

/// <summary>
/// One change to a catalogue. It writes its blobs first, where nothing refers to them, and a commit then makes them
/// visible; so a writer that dies at any point leaves only unused blobs, and any number of writers may run at once.
/// </summary>
internal interface ICatalogChange
{
    /// <summary>
    /// The commit that makes this change to <paramref name="state"/>, or null if nothing is left to do. It is asked again
    /// whenever a commit seems to fail, and must then allow for that commit having happened and only its reply being lost.
    /// It must not start to use a blob from below <see cref="Manifest.Fence"/>, which a repair may have deleted.
    /// </summary>
    Task<Commit?> ProposeAsync(CatalogState state, CancellationToken cancellation);

    /// <summary>Deletes the blobs that nothing refers to now that the change is made.</summary>
    Task CleanUpAsync(ICatalogStore store, CancellationToken cancellation) => Task.CompletedTask;
}
