namespace Afp.Storage.Parts;

/// <summary>
/// A kind of part that is written with each segment, as a run of blobs. List it in <see cref="CatalogReader.StoredKinds"/>,
/// and commits, merges, checks and repairs take care of it.
/// </summary>
internal interface IStoredPartKind
{
    /// <summary>What a segment's table calls it. A new layout needs a new name.</summary>
    string Name { get; }

    /// <summary>Its blobs for the tracks of a new segment, which come in the table's order.</summary>
    IEnumerable<ReadOnlyMemory<byte>> Make(TrackTable table, IReadOnlyList<FingerprintedTrack> tracks, FingerprintSettings settings);

    /// <summary>
    /// Its blobs for a merged segment, a batch at a time. The table has the inputs' tracks in order, less the removed ones.
    /// An input that is older than the kind lacks the part, which is then made from its tracks' peaks.
    /// </summary>
    IAsyncEnumerable<List<ReadOnlyMemory<byte>>> MergeAsync(
        CatalogReader catalog, TrackTable table, IReadOnlyList<SegmentView> inputs, CancellationToken cancellation);
}

/// <summary>
/// A kind of part that is made track by track when a query first needs it, and then kept in memory. It needs no listing.
/// <see cref="PartCache"/> carries it through merges, and makes it only for the tracks that a search's filter lets through.
/// The instance is the cache's key, so keep one, and let several threads call it at once.
/// </summary>
internal interface ICachedPartKind<out TPart>
    where TPart : class
{
    /// <summary><paramref name="track"/> has all of one track's stored peaks.</summary>
    TPart Make(PeakStretch track, FingerprintSettings settings);
}
