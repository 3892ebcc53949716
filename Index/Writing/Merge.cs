using Afp.Storage.Segments;
using Afp.Storage.Stores;

namespace Afp.Storage.Writing;

/// <summary>Replaces some segments by one that holds their remaining tracks, or by none if no track remains.</summary>
internal sealed class Merge : ICatalogChange
{
    private readonly SegmentInfo[] _inputs;
    private readonly SegmentInfo? _output;
    private readonly IReadOnlyList<TrackRef> _tracks;
    private bool _replacedInputs;

    private Merge(SegmentView[] inputs, SegmentInfo? output, IReadOnlyList<TrackRef> tracks)
    {
        _inputs = Array.ConvertAll(inputs, input => input.Info);
        _output = output;
        _tracks = tracks;
    }

    /// <summary>Writes the merged segment's blobs.</summary>
    public static async Task<Merge> PrepareAsync(ICatalogStore store, Manifest manifest, SegmentView[] inputs, CancellationToken cancellation)
    {
        if (!inputs.Any(input => input.LiveTracks.Any()))
        {
            return new Merge(inputs, output: null, []);
        }

        long group = await manifest.ReserveGroupsAsync(store, 1).ConfigureAwait(false);
        (SegmentInfo planned, TrackTable table) = SegmentWriter.PlanMerge(group, inputs);
        try
        {
            SegmentInfo written = await SegmentWriter.MergeAsync(store, planned, table, inputs, cancellation).ConfigureAwait(false);
            return new Merge(inputs, written, table.Tracks);
        }
        catch (Exception failure) when (failure is OperationCanceledException or CatalogException { IsDamage: true } or CatalogException { IsFull: true })
        {
            await store.DeleteBlobsAsync(planned.Keys()).ConfigureAwait(false);
            throw;
        }
    }

    public Task<Commit?> ProposeAsync(CatalogState state) => Task.FromResult(Propose(state.Manifest));

    public Task CleanUpAsync(ICatalogStore store)
    {
        if (_replacedInputs)
        {
            return store.DeleteBlobsAsync([.. _inputs.SelectMany(input => input.Keys())]);
        }

        return store.DeleteBlobsAsync(_output?.Keys() ?? []);
    }

    private Commit? Propose(Manifest manifest)
    {
        SegmentInfo[] present = [.. manifest.Segments.Where(segment => _inputs.Any(input => input.Salt == segment.Salt))];
        bool isFencedOut = _output is not null && _output.Group < manifest.Fence;
        if (present.Length < _inputs.Length || isFencedOut)
        {
            // Another writer merged them first, unless this one's commit went through and its reply was lost.
            _replacedInputs = _output is null ? present.Length == 0 : manifest.Segments.Any(segment => segment.Salt == _output.Salt);
            return null;
        }

        List<SegmentInfo> segments = [.. manifest.Segments.Except(present)];
        if (_output is not null)
        {
            HashSet<long> removedSince = [.. present.SelectMany(segment => segment.Removed)];
            segments.Add(_output.Without(_tracks.Where(track => removedSince.Contains(track.PeakGroup))));
        }

        _replacedInputs = true;
        return new Commit(manifest with { Segments = segments }, []);
    }
}
