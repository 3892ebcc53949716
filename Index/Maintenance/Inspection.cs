using Afp.Storage.Parts.Postings;
using Afp.Storage.Writing;

namespace Afp.Storage.Maintenance;

/// <summary>Reads every stored byte of a catalogue, and sorts it into what is sound, what can be rebuilt and what is lost.</summary>
internal sealed class Inspection
{
    private Inspection(Manifest manifest) => Manifest = manifest;

    public Manifest Manifest { get; }

    public List<string> Problems { get; } = [];

    /// <summary>The segments that are whole, less any of their tracks that are not.</summary>
    public List<SegmentInfo> SoundSegments { get; } = [];

    public List<TrackRecord> WholeTracks { get; } = [];

    public List<TrackRecord> Unindexed { get; } = [];

    public List<ulong> Lost { get; } = [];

    /// <summary>Call inside <see cref="CatalogReader.ReadStateAsync"/>, which tries again if a writer made things look missing.</summary>
    public static async Task<Inspection> OfAsync(CatalogState state, CancellationToken cancellation)
    {
        ICatalogStore store = state.Reader.Store;
        Inspection inspection = Begin(state);
        await inspection.ReadTracksAsync(store, cancellation).ConfigureAwait(false);
        await inspection.ReadSegmentsAsync(store, cancellation).ConfigureAwait(false);
        if (inspection.Problems.Count > 0 && await state.IsStaleAsync(cancellation).ConfigureAwait(false))
        {
            throw CatalogException.Damage(store.Name, inspection.Problems[0]);
        }

        return inspection;
    }

    public static async Task<CheckResult> CheckAsync(CatalogReader reader, CancellationToken cancellation)
    {
        Inspection found = await reader.ReadStateAsync(state => OfAsync(state, cancellation), recent: null, cancellation).ConfigureAwait(false);
        BlobKey[] unused = await found.UnusedBlobsAsync(reader.Store, found.Manifest.Segments, cancellation).ConfigureAwait(false);
        return new CheckResult(found.WholeTracks.Count, found.Problems, unused.Length, Repaired: false);
    }

    /// <summary>The blobs that belong neither to these segments nor to a whole track.</summary>
    public async Task<BlobKey[]> UnusedBlobsAsync(ICatalogStore store, IEnumerable<SegmentInfo> segments, CancellationToken cancellation)
    {
        HashSet<long> used = [.. segments.Select(segment => segment.Group), .. WholeTracks.Select(record => record.Ref.PeakGroup)];
        return await store.ListBlobsAsync(cancellation).Where(key => !used.Contains(key.Group)).Distinct().ToArrayAsync(cancellation).ConfigureAwait(false);
    }

    private static Inspection Begin(CatalogState state)
    {
        try
        {
            return new Inspection(state.Manifest);
        }
        catch (CatalogException failure) when (failure.IsDamage)
        {
            return new Inspection(new Manifest(FingerprintSettings.Default, [])) { Problems = { "the manifest is lost" } };
        }
    }

    private async Task ReadTracksAsync(ICatalogStore store, CancellationToken cancellation)
    {
        var records = new List<TrackRecord>();
        foreach (TrackEntry entry in await store.ListTracksAsync(cancellation).ConfigureAwait(false))
        {
            if (TrackRecord.Parse(entry.Id, entry.Value) is { } record)
            {
                records.Add(record);
                continue;
            }

            Lost.Add(entry.Id);
            Problems.Add($"the record of track {TrackIds.Format(entry.Id)} is damaged; it must be ingested again");
        }

        foreach (List<TrackRecord> batch in Batches.Of(records.OrderBy(record => record.Ref.PeakGroup), record => record.Ref))
        {
            cancellation.ThrowIfCancellationRequested();
            FingerprintedTrack?[] tracks = await PeakCache.ReadWholeAsync(store, batch, cancellation).ConfigureAwait(false);
            foreach ((TrackRecord record, FingerprintedTrack? track) in batch.Zip(tracks))
            {
                if (track is not null)
                {
                    WholeTracks.Add(record);
                    continue;
                }

                Lost.Add(record.Ref.Id);
                Problems.Add($"the peaks of {record.Track.Path} are lost; it must be ingested again");
            }
        }
    }

    private async Task ReadSegmentsAsync(ICatalogStore store, CancellationToken cancellation)
    {
        Dictionary<TrackRef, TrackRecord> unindexed = WholeTracks.ToDictionary(record => record.Ref);
        HashSet<ulong> lost = [.. Lost];
        foreach (SegmentInfo info in Manifest.Segments)
        {
            Segment? segment = await Segment.OpenAsync(store, info, new CacheBudget(0), cancellation).ConfigureAwait(false);
            if (segment is null || !await segment.IsWholeAsync(cancellation).ConfigureAwait(false))
            {
                Problems.Add($"part {info.Group} of the index is damaged");
                continue;
            }

            HashSet<long> removed = [.. info.Removed];
            TrackRef[] strays = [.. segment.Table.Tracks.Where(track => !removed.Contains(track.PeakGroup) && !unindexed.Remove(track))];
            IEnumerable<string> unrecorded = strays.Where(track => !lost.Contains(track.Id)).Select(track => TrackIds.Format(track.Id));
            Problems.AddRange(unrecorded.Select(id => $"the record of track {id} is lost; it must be ingested again"));
            SoundSegments.Add(info.Without(strays));
        }

        Unindexed.AddRange(unindexed.Values);
        if (Unindexed.Count > 0)
        {
            Problems.Add($"{Unindexed.Count} of the tracks cannot be found until their postings are rebuilt");
        }
    }
}
