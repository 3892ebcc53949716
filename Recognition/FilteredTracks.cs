using System.Diagnostics.CodeAnalysis;
using Afp.Recognition.Retrieval;
using Afp.Storage.Segments;

namespace Afp.Recognition;

/// <summary>The tracks that a filter lets through. After a commit that changed no track's tags, only new segments are looked at.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds nothing to dispose.")]
internal sealed class FilteredTracks(TagFilter filter, ILogger? logger)
{
    // Queries that ask at once share one reading.
    private readonly SemaphoreSlim _reading = new(1);
    private Selection? _latest;

    /// <summary>The same scope, for these tracks alone.</summary>
    public async Task<Scope> NarrowAsync(Scope whole, CancellationToken cancellation)
    {
        await _reading.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            if (!ReferenceEquals(whole.Snapshot, _latest?.Scope.Snapshot))
            {
                _latest = await SelectAsync(whole, cancellation).ConfigureAwait(false);
            }

            return _latest.Scope;
        }
        finally
        {
            _reading.Release();
        }
    }

    private async Task<Selection> SelectAsync(Scope whole, CancellationToken cancellation)
    {
        bool hasSameTags = _latest?.Scope.Snapshot.Manifest.RecordStamp == whole.Snapshot.Manifest.RecordStamp;
        IReadOnlyList<SegmentView> known = hasSameTags ? _latest!.Scope.Snapshot.Segments : [];
        var bySegment = new Dictionary<long, List<TrackRef>>();
        foreach (SegmentView view in whole.Snapshot.Segments)
        {
            // Removed tracks come back if the catalogue is restored from a backup.
            bool isKnown = known.Any(earlier => earlier.Info.Salt == view.Info.Salt && !earlier.Info.Removed.Except(view.Info.Removed).Any());
            bySegment[view.Info.Salt] = isKnown
                ? _latest!.BySegment[view.Info.Salt].FindAll(view.IsLive)
                : await whole.Catalog.SelectAsync(view.LiveTracks, filter, cancellation).ConfigureAwait(false);
        }

        TrackRef[] tracks = [.. bySegment.Values.SelectMany(inSegment => inSegment)];
        if (tracks.Length == 0 && _latest is null)
        {
            logger?.LogWarning("no track has {Filter}", filter);
        }

        return new Selection(whole.Only(tracks), bySegment);
    }

    private sealed record Selection(Scope Scope, Dictionary<long, List<TrackRef>> BySegment);
}
