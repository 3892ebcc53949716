namespace Afp.Storage.Writing;

/// <summary>Replaces some segments by one that holds their remaining tracks, or by none if no track remains.</summary>
internal sealed class Merge : ICatalogChange
{
    private readonly SegmentView[] _inputs;
    private readonly Output? _output;
    private bool _replacedInputs;

    private Merge(SegmentView[] inputs, Output? output)
    {
        _inputs = inputs;
        _output = output;
    }

    /// <summary>Writes the merged segment's blobs. <paramref name="wrote"/> hears how many bytes those have so far.</summary>
    public static async Task<Merge> PrepareAsync(
        CatalogReader catalog, Manifest manifest, SegmentView[] inputs, Action<long>? wrote, CancellationToken cancellation)
    {
        var table = new TrackTable([.. inputs.SelectMany(input => input.LiveTracks)]);
        if (table.Tracks.Count == 0)
        {
            return new Merge(inputs, output: null);
        }

        long group = await manifest.ReserveGroupsAsync(catalog.Store, 1, cancellation).ConfigureAwait(false);
        var writer = new SegmentWriter(group, table);
        try
        {
            SegmentInfo written = await writer.MergeAsync(catalog, inputs, wrote, cancellation).ConfigureAwait(false);
            return new Merge(inputs, new Output(written, table.Tracks, writer.Keys));
        }
        catch (Exception failure) when (failure is OperationCanceledException or CatalogException { IsDamage: true } or CatalogException { IsFull: true })
        {
            await catalog.Store.DeleteBlobsAsync(writer.Keys, cancellation).ConfigureAwait(false);
            throw;
        }
    }

    public Task<Commit?> ProposeAsync(CatalogState state, CancellationToken cancellation) => Task.FromResult(Propose(state.Manifest));

    public Task CleanUpAsync(ICatalogStore store, CancellationToken cancellation)
    {
        BlobKey[] unused = _replacedInputs ? [.. _inputs.SelectMany(input => input.Segment.Keys)] : _output?.Keys ?? [];
        return store.DeleteBlobsAsync(unused, cancellation);
    }

    private Commit? Propose(Manifest manifest)
    {
        SegmentInfo[] present = [.. manifest.Segments.Where(segment => _inputs.Any(input => input.Info.Salt == segment.Salt))];
        bool isFencedOut = _output is not null && _output.Info.Group < manifest.Fence;
        if (present.Length < _inputs.Length || isFencedOut)
        {
            // Another writer merged them first, unless this one's commit went through and its reply was lost.
            _replacedInputs = _output is null ? present.Length == 0 : manifest.Segments.Any(segment => segment.Salt == _output.Info.Salt);
            return null;
        }

        List<SegmentInfo> segments = [.. manifest.Segments.Except(present)];
        if (_output is not null)
        {
            HashSet<long> removedSince = [.. present.SelectMany(segment => segment.Removed)];
            segments.Add(_output.Info.Without(_output.Tracks.Where(track => removedSince.Contains(track.PeakGroup))));
        }

        _replacedInputs = true;
        return new Commit(manifest with { Segments = segments }, []);
    }

    private sealed record Output(SegmentInfo Info, IReadOnlyList<TrackRef> Tracks, BlobKey[] Keys);
}
