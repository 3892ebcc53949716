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
        Snapshot snapshot = whole.Snapshot;
        TrackRef[] unknown = [.. snapshot.Segments.Where(view => !IsKnown(view, snapshot)).SelectMany(view => view.LiveTracks)];
        HashSet<ulong> selected = unknown.Length == 0 ? [] : await whole.Catalog.SelectAsync(unknown, filter, cancellation).ConfigureAwait(false);
        List<TrackRef> MembersOf(SegmentView view) => IsKnown(view, snapshot)
            ? _latest!.BySegment[view.Info.Salt].FindAll(view.IsLive)
            : [.. view.LiveTracks.Where(track => selected.Contains(track.Id))];

        Dictionary<long, List<TrackRef>> bySegment = snapshot.Segments.ToDictionary(view => view.Info.Salt, MembersOf);
        TrackRef[] tracks = [.. bySegment.Values.SelectMany(inSegment => inSegment)];
        if (tracks.Length == 0 && _latest is null)
        {
            logger?.LogWarning("no track has {Filter}", filter);
        }

        return new Selection(whole.Only(tracks), bySegment);
    }

    private bool IsKnown(SegmentView view, Snapshot now)
    {
        Manifest? before = _latest?.Scope.Snapshot.Manifest;
        if (before?.RecordStamp != now.Manifest.RecordStamp)
        {
            return false;
        }

        // Removed tracks come back if the catalogue is restored from a backup.
        return before.Segments.Any(earlier => earlier.Salt == view.Info.Salt && !earlier.Removed.Except(view.Info.Removed).Any());
    }

    private sealed record Selection(Scope Scope, Dictionary<long, List<TrackRef>> BySegment);
}
