using Afp.Fingerprint;
using Afp.Storage.Stores;

namespace Afp.Storage.Writing;

/// <summary>What storing a track came to: the track as the catalogue now has it, and whether it is new.</summary>
internal sealed record StoredTrack(Track Track, bool IsNew);

/// <summary>Adds tracks. Audio that is already there keeps its peaks; its tags are updated, and its path if the old file is gone.</summary>
internal sealed class Addition(IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings) : ICatalogChange
{
    private readonly FingerprintedTrack[] _distinct = [.. tracks.DistinctBy(track => track.Id)];
    private Draft _draft = Draft.Empty;

    /// <summary>Once committed, one for each of the tracks.</summary>
    public IReadOnlyList<StoredTrack> Results { get; private set; } = [];

    public async Task<Commit?> ProposeAsync(CatalogState state)
    {
        Manifest manifest = state.Manifest;
        ICatalogStore store = state.Reader.Store;
        if (manifest.Settings != settings && manifest.Segments.Count > 0)
        {
            throw new CatalogException(store.Name, "the catalogue was built with other fingerprint settings than these tracks");
        }

        TrackRecord?[] found = await state.Reader.FindAsync([.. _distinct.Select(track => track.Id)]).ConfigureAwait(false);
        TrackRecord[] existing = [.. found.OfType<TrackRecord>()];
        if (_draft.IsIn(manifest) || existing.Any(record => _draft.Wrote(record.Ref)))
        {
            // The last commit happened and only its reply was lost, so its results stand.
            return null;
        }

        FingerprintedTrack[] absent = [.. _distinct.Where((_, index) => found[index] is null)];
        bool canBeCommitted = _draft.HoldsJust(absent) && !_draft.IsFencedOut(manifest) && await _draft.IsStoredAsync(store).ConfigureAwait(false);
        if (!canBeCommitted)
        {
            await store.DeleteBlobsAsync(_draft.Keys).ConfigureAwait(false);
            _draft = await Draft.WriteAsync(store, absent, settings).ConfigureAwait(false);
        }

        TrackEntry[] changed = [.. Apply(existing).Except(existing).Select(record => record.ToEntry())];
        return changed.Length == 0 ? null : new Commit(_draft.AddTo(manifest, settings), changed);
    }

    // An untagged copy has only its file name for a title, which must not displace the original's.
    private static Track Updated(Track old, Track given)
    {
        bool replacesFile = old.Path == given.Path || (Path.IsPathRooted(given.Path) && !File.Exists(old.Path));
        if (replacesFile)
        {
            return given;
        }

        bool isTagged = given.Artist is not null || given.Title != Path.GetFileNameWithoutExtension(given.Path);
        return isTagged ? given with { Path = old.Path } : old;
    }

    /// <summary>Notes each track's result, and returns the records as they will be.</summary>
    private List<TrackRecord> Apply(TrackRecord[] existing)
    {
        Dictionary<ulong, TrackRecord> records = existing.ToDictionary(record => record.Ref.Id);
        var results = new List<StoredTrack>();
        foreach (FingerprintedTrack track in tracks)
        {
            TrackRecord? old = records.GetValueOrDefault(track.Id);
            TrackRecord record = old is null
                ? track.Record with { Ref = _draft.Tracks[track.Id] }
                : old with { Track = Updated(old.Track, track.Record.Track) };
            records[track.Id] = record;
            results.Add(new StoredTrack(record.Track, IsNew: old is null));
        }

        Results = results;
        return [.. records.Values];
    }
}
