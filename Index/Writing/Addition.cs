namespace Afp.Storage.Writing;

/// <summary>What storing a track came to: the track as the catalogue now has it, and whether it is new.</summary>
internal sealed record StoredTrack(Track Track, bool IsNew);

/// <summary>Adds tracks. Audio that is already there keeps its peaks, unless they are to be renewed, and <see cref="Relabelling"/> updates its record.</summary>
internal sealed class Addition(IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings) : ICatalogChange
{
    private readonly FingerprintedTrack[] _distinct = [.. tracks.DistinctBy(track => track.Id)];
    private Draft _draft = Draft.Empty;
    private TrackRef[] _superseded = [];
    private Dictionary<ulong, TrackRecord> _records = [];

    /// <summary>Whether stored peaks of an older scheme give way to these tracks'.</summary>
    public bool RenewsPeaks { get; init; }

    /// <summary>Changes to these tracks, or to others. They are written in the same commit.</summary>
    public IReadOnlyList<RecordEdit> Edits { get; init; } = [];

    /// <summary>Once committed, one for each of the tracks.</summary>
    public IReadOnlyList<StoredTrack> Results { get; private set; } = [];

    public async Task<Commit?> ProposeAsync(CatalogState state, CancellationToken cancellation)
    {
        Manifest manifest = state.Manifest;
        ICatalogStore store = state.Reader.Store;
        if (manifest.Settings != settings && manifest.Segments.Count > 0)
        {
            throw new CatalogException(store.Name, "the catalogue was built with other fingerprint settings than these tracks");
        }

        ulong[] ids = [.. _distinct.Select(track => track.Id).Union(Edits.Select(edit => edit.TrackId))];
        TrackRecord?[] found = await state.Reader.FindAsync(ids, cancellation).ConfigureAwait(false);
        Dictionary<ulong, TrackRecord> existing = found.OfType<TrackRecord>().ToDictionary(record => record.Ref.Id);
        if (_draft.IsIn(manifest) || existing.Values.Any(record => _draft.Wrote(record.Ref)))
        {
            // The last commit happened and only its reply was lost, so its results stand.
            return null;
        }

        FingerprintedTrack[] needingPeaks = Array.FindAll(_distinct, track => NeedsPeaks(track, existing.GetValueOrDefault(track.Id)));
        bool isUsable = _draft.HoldsJust(needingPeaks) && !_draft.IsFencedOut(manifest);
        if (!isUsable || !await _draft.IsStoredAsync(store, cancellation).ConfigureAwait(false))
        {
            await store.DeleteBlobsAsync(_draft.Keys, cancellation).ConfigureAwait(false);
            _draft = await Draft.WriteAsync(state, needingPeaks, settings, cancellation).ConfigureAwait(false);
        }

        _superseded = [.. existing.Values.Select(record => record.Ref).Where(old => _draft.Tracks.ContainsKey(old.Id))];
        if (_superseded.Length > 0)
        {
            Snapshot snapshot = await state.Reader.SnapshotAsync(state, cancellation).ConfigureAwait(false);
            manifest = snapshot.Without(_superseded);
        }

        bool IsChanged(TrackRecord record) => !existing.TryGetValue(record.Ref.Id, out TrackRecord? old) || !old.IsSameAs(record);
        TrackEntry[] changed = [.. Apply(existing).Where(IsChanged).Select(record => record.ToEntry())];
        if (changed.Any(entry => existing.ContainsKey(entry.Id)))
        {
            manifest = manifest with { RecordStamp = Random.Shared.Next() };
        }

        return changed.Length == 0 ? null : new Commit(_draft.AddTo(manifest, settings), changed);
    }

    /// <summary>Once committed, what an added or edited track has become; null for any other.</summary>
    public Track? Outcome(ulong id) => _records.GetValueOrDefault(id)?.Track;

    public Task CleanUpAsync(ICatalogStore store, CancellationToken cancellation) =>
        store.DeleteBlobsAsync([.. _superseded.SelectMany(track => track.PeakKeys())], cancellation);

    private bool NeedsPeaks(FingerprintedTrack track, TrackRecord? stored) =>
        stored is null || (RenewsPeaks && stored.PeakScheme < track.Record.PeakScheme);

    /// <summary>Notes each track's result, and returns the records as they will be.</summary>
    private List<TrackRecord> Apply(Dictionary<ulong, TrackRecord> existing)
    {
        _records = new(existing);
        var isNew = new List<bool>();
        foreach (FingerprintedTrack track in tracks)
        {
            TrackRecord? old = _records.GetValueOrDefault(track.Id);
            TrackRecord record = old is null ? track.Record : Relabelling.Merge(old, track.Record);
            if (_draft.Tracks.TryGetValue(track.Id, out TrackRef? written))
            {
                record = record with { Ref = written, PeakScheme = track.Record.PeakScheme };
            }

            _records[track.Id] = record;
            isNew.Add(old is null);
        }

        foreach (RecordEdit edit in Edits.Where(edit => _records.ContainsKey(edit.TrackId)))
        {
            _records[edit.TrackId] = edit.ApplyTo(_records[edit.TrackId]);
        }

        Results = [.. tracks.Select((track, index) => new StoredTrack(_records[track.Id].Track, isNew[index]))];
        return [.. _records.Values];
    }
}
