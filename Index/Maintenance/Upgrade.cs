using Afp.Storage.Writing;

namespace Afp.Storage.Maintenance;

/// <summary>Writes anew the segments that are older than a kind of part. Each is a merge of one, and so as safe as any other.</summary>
internal sealed class Upgrade(CatalogReader reader, IProgress<double>? progress, CancellationToken cancellation)
{
    // About what a segment takes, sketches and postings together.
    private const double BytesPerFrame = 6.2;

    private long _doneFrames;

    /// <summary>Returns how many tracks gained parts.</summary>
    public async Task<int> RunAsync()
    {
        reader.Store.BeginChange();
        int tracks = 0;
        while (await reader.ReadAsync(PrepareAsync, cancellation).ConfigureAwait(false) is (Merge merge, SegmentInfo old))
        {
            await CommitLoop.RunAsync(reader, merge, cancellation).ConfigureAwait(false);
            tracks += old.TrackCount - old.Removed.Count;
            _doneFrames += old.TrackFrames;
        }

        progress?.Report(1);
        return tracks;
    }

    private async Task<(Merge, SegmentInfo)?> PrepareAsync(Snapshot snapshot)
    {
        SegmentView[] old = [.. reader.OldSegmentsOf(snapshot)];
        if (old is not [SegmentView next, ..])
        {
            return null;
        }

        cancellation.ThrowIfCancellationRequested();
        double allFrames = Math.Max(1, _doneFrames + old.Sum(view => view.Info.TrackFrames));
        void Report(long writtenBytes) => progress?.Report((_doneFrames + Math.Min(writtenBytes / BytesPerFrame, next.Info.TrackFrames)) / allFrames);
        return (await Merge.PrepareAsync(reader, snapshot.Manifest, [next], Report, cancellation).ConfigureAwait(false), next.Info);
    }
}
