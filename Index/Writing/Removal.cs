namespace Afp.Storage.Writing;

/// <summary>Removes tracks: deletes their records and peaks, and marks them in their segments until a merge drops their postings.</summary>
internal sealed class Removal(IEnumerable<ulong> ids, Func<TrackRecord, bool>? condition = null) : ICatalogChange
{
    private readonly ulong[] _ids = [.. ids.Distinct()];

    // Kept from one proposal to the next, since after a commit whose reply was lost the records are gone.
    private readonly Dictionary<long, TrackRecord> _byPeakGroup = [];

    /// <summary>Once committed, the tracks that were there.</summary>
    public IEnumerable<Track> Removed => _byPeakGroup.Values.Select(record => record.Track).DistinctBy(track => track.Id);

    public async Task<Commit?> ProposeAsync(CatalogState state, CancellationToken cancellation)
    {
        Snapshot snapshot = await state.Reader.SnapshotAsync(state, cancellation).ConfigureAwait(false);
        TrackRecord?[] found = await state.Reader.FindAsync(_ids, cancellation).ConfigureAwait(false);
        TrackRecord[] records = [.. found.OfType<TrackRecord>().Where(record => condition?.Invoke(record) != false)];
        if (records.Length == 0)
        {
            return null;
        }

        foreach (TrackRecord record in records)
        {
            _byPeakGroup[record.Ref.PeakGroup] = record;
        }

        Manifest next = snapshot.Without(records.Select(record => record.Ref));
        return new Commit(next, [.. records.Select(record => TrackEntry.Deleted(record.Ref.Id))]);
    }

    public Task CleanUpAsync(ICatalogStore store, CancellationToken cancellation) =>
        store.DeleteBlobsAsync([.. _byPeakGroup.Values.SelectMany(record => record.Ref.PeakKeys())], cancellation);
}
