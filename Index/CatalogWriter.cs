using Afp.Fingerprint;
using Afp.Storage.Segments;
using Afp.Storage.Stores;

namespace Afp.Storage;

/// <summary>What storing a track came to: the track as the catalogue now has it, and whether it is new.</summary>
internal sealed record StoredTrack(Track Track, bool IsNew);

/// <summary>
/// Adds and removes tracks. Blobs are written first, where nothing refers to them, and one commit then makes them
/// visible; so a writer that dies at any point leaves only unused blobs, and any number of writers may run at once.
/// </summary>
internal sealed class CatalogWriter(CatalogReader reader)
{
    private ICatalogStore Store => reader.Store;

    /// <summary>Audio that is already there keeps its peaks; its tags are updated, and its path if the old file is gone.</summary>
    public async Task<StoredTrack[]> AddAsync(IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings)
    {
        ulong[] ids = [.. tracks.Select(track => track.Record.Ref.Id).Distinct()];
        for (Draft? draft = null; ;)
        {
            byte[]? stored = await Store.ReadManifestAsync().ConfigureAwait(false);
            Manifest manifest = stored is null ? new Manifest(settings, []) : Manifest.Parse(stored, Store.Name);
            if (manifest.Settings != settings && manifest.Segments.Count > 0)
            {
                throw new CatalogException(Store.Name, "the catalogue was built with other fingerprint settings than these tracks");
            }

            TrackRecord?[] existing = await reader.FindAsync(ids).ConfigureAwait(false);
            Dictionary<ulong, TrackRecord> records = existing.OfType<TrackRecord>().ToDictionary(record => record.Ref.Id);

            // A commit whose reply was lost has still happened.
            bool landed = draft is not null && draft.Tracks.Values.Any(track => records.GetValueOrDefault(track.Id)?.Ref == track);
            ulong[] absent = [.. ids.Where(id => !records.ContainsKey(id))];
            if (!landed && (draft is null ? absent.Length > 0 : draft.FirstGroup < manifest.Fence || !absent.ToHashSet().SetEquals(draft.Tracks.Keys)))
            {
                await Store.DeleteBlobsAsync(draft?.Keys ?? []).ConfigureAwait(false);
                draft = absent.Length == 0 ? null : await WriteDraftAsync([.. tracks.Where(track => !records.ContainsKey(track.Record.Ref.Id)).DistinctBy(track => track.Record.Ref.Id)], settings).ConfigureAwait(false);
                continue;
            }

            StoredTrack[] results = Apply(tracks, records, draft);
            TrackChange[] changes = [.. records.Values.Except(existing.OfType<TrackRecord>()).Select(record => record.ToChange())];
            Manifest next = draft is null ? manifest : manifest with { Settings = settings, Segments = [.. manifest.Segments, draft.Segment] };
            if (landed || changes.Length == 0 || await Store.TryCommitAsync(stored, next.ToBytes(), changes).ConfigureAwait(false))
            {
                return results;
            }
        }
    }

    /// <summary>Returns the tracks that were there.</summary>
    public async Task<List<Track>> RemoveAsync(IReadOnlyList<ulong> ids)
    {
        var found = new Dictionary<long, TrackRecord>();
        while (!await reader.ReadAsync(async snapshot =>
        {
            TrackRecord[] records = [.. (await reader.FindAsync([.. ids.Distinct()]).ConfigureAwait(false)).OfType<TrackRecord>()];
            Array.ForEach(records, record => found[record.Ref.PeakGroup] = record);
            SegmentInfo[] segments = [.. snapshot.Segments.Select(view => view.Info.Without(view.LiveTracks.Where(track => found.ContainsKey(track.PeakGroup))))];
            return records.Length == 0 || await Store.TryCommitAsync(
                snapshot.Stored, (snapshot.Manifest with { Segments = segments }).ToBytes(), [.. records.Select(record => new TrackChange(record.Ref.Id, null))]).ConfigureAwait(false);
        }).ConfigureAwait(false))
        {
            // Another writer committed first; try again on its manifest.
        }

        await Store.DeleteBlobsAsync([.. found.Values.SelectMany(record => BlobKey.Range(record.Ref.PeakGroup, 0, record.Ref.ChunkCount))]).ConfigureAwait(false);
        return [.. found.Values.Select(record => record.Track).DistinctBy(track => track.Id)];
    }

    private static StoredTrack[] Apply(IReadOnlyList<FingerprintedTrack> tracks, Dictionary<ulong, TrackRecord> records, Draft? draft)
    {
        var seen = new HashSet<ulong>();
        return [.. tracks.Select(track =>
        {
            (ulong id, Track given) = (track.Record.Ref.Id, track.Record.Track);
            TrackRecord record = records[id] = records.TryGetValue(id, out TrackRecord? old) ? old with { Track = Updated(old.Track, given) } : new(draft!.Tracks[id], given);
            return new StoredTrack(record.Track, seen.Add(id) && draft?.Tracks.GetValueOrDefault(id) == record.Ref);
        })];
    }

    // An untagged copy has only its file name for a title, which must not displace the original's.
    private static Track Updated(Track old, Track given)
    {
        bool moved = old.Path == given.Path || (Path.IsPathRooted(given.Path) && !File.Exists(old.Path));
        bool tagged = given.Artist is not null || given.Title != Path.GetFileNameWithoutExtension(given.Path);
        return moved ? given : tagged ? given with { Path = old.Path } : old;
    }

    private async Task<Draft> WriteDraftAsync(FingerprintedTrack[] tracks, FingerprintSettings settings)
    {
        long first = await Store.ReserveGroupsAsync(tracks.Length + 1).ConfigureAwait(false);
        tracks = [.. tracks.Select((track, i) => track with { Record = track.Record with { Ref = track.Record.Ref with { PeakGroup = first + i } } })];
        (SegmentInfo segment, List<Blob> pages) = SegmentWriter.Build(first + tracks.Length, tracks, settings);
        Blob[] blobs =
        [
            .. tracks.SelectMany(track => track.Chunks.Select((chunk, index) =>
                new Blob(new BlobKey(track.Record.Ref.PeakGroup, index), Sealed.Seal(chunk, PeakCache.Seed(track.Record.Ref, index))))),
            .. pages,
        ];
        await Store.WriteBlobsAsync(blobs).ConfigureAwait(false);
        return new Draft(first, segment, tracks.ToDictionary(track => track.Record.Ref.Id, track => track.Record.Ref), [.. blobs.Select(blob => blob.Key)]);
    }

    /// <summary>Blobs that are written but not yet committed.</summary>
    private sealed record Draft(long FirstGroup, SegmentInfo Segment, Dictionary<ulong, TrackRef> Tracks, BlobKey[] Keys);
}
