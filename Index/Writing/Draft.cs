namespace Afp.Storage.Writing;

/// <summary>The peaks and the segment of some new tracks, written but not yet committed.</summary>
internal sealed record Draft(IReadOnlyDictionary<ulong, TrackRef> Tracks, SegmentInfo? Segment, BlobKey[] Keys)
{
    public static Draft Empty { get; } = new(new Dictionary<ulong, TrackRef>(), null, []);

    public static async Task<Draft> WriteAsync(
        CatalogState state, FingerprintedTrack[] tracks, FingerprintSettings settings, CancellationToken cancellation)
    {
        if (tracks.Length == 0)
        {
            return Empty;
        }

        // A group for each track's peaks, and one for the segment.
        ICatalogStore store = state.Reader.Store;
        long firstGroup = await state.Manifest.ReserveGroupsAsync(store, tracks.Length + 1, cancellation).ConfigureAwait(false);
        FingerprintedTrack[] placed = [.. tracks.Select((track, index) => track.InGroup(firstGroup + index))];
        (SegmentInfo segment, List<Blob> pages) = SegmentWriter.Build(firstGroup + tracks.Length, placed, settings, state.Reader.StoredKinds);

        Blob[] blobs = [.. placed.SelectMany(PeakBlobs), .. pages];
        BlobKey[] keys = Array.ConvertAll(blobs, blob => blob.Key);
        try
        {
            await store.WriteBlobsAsync(blobs, cancellation).ConfigureAwait(false);
        }
        catch (CatalogException failure) when (failure.IsFull)
        {
            await store.DeleteBlobsAsync(keys, cancellation).ConfigureAwait(false);
            throw;
        }

        return new Draft(placed.ToDictionary(track => track.Id, track => track.Record.Ref), segment, keys);
    }

    public bool Wrote(TrackRef track) => Tracks.GetValueOrDefault(track.Id) == track;

    public bool IsIn(Manifest manifest) => manifest.Segments.Any(segment => segment.Salt == Segment?.Salt);

    /// <summary>False if a commit whose reply was lost made it visible, and other writers have since removed it and merged it away.</summary>
    public async Task<bool> IsStoredAsync(ICatalogStore store, CancellationToken cancellation) =>
        Segment is null || await store.ReadBlobsAsync([Segment.TableKey], cancellation).ConfigureAwait(false) is [not null];

    public bool HoldsJust(FingerprintedTrack[] tracks) => tracks.Length == Tracks.Count && tracks.All(track => Tracks.ContainsKey(track.Id));

    /// <summary>Whether a repair has begun since, and may have deleted these blobs as unused.</summary>
    public bool IsFencedOut(Manifest manifest) => Tracks.Values.Any(track => track.PeakGroup < manifest.Fence);

    public Manifest AddTo(Manifest manifest, FingerprintSettings settings) =>
        Segment is null ? manifest : manifest with { Settings = settings, Segments = [.. manifest.Segments, Segment] };

    private static IEnumerable<Blob> PeakBlobs(FingerprintedTrack track)
    {
        TrackRef reference = track.Record.Ref;
        foreach ((int index, byte[] chunk) in track.Chunks.Index())
        {
            yield return new Blob(new BlobKey(reference.PeakGroup, index), Sealed.Seal(chunk, PeakCache.Seed(reference, index)));
        }
    }
}
