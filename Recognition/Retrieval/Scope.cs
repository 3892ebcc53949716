using Afp.Fingerprint.Sketching;
using Afp.Storage.Parts;
using Afp.Storage.Parts.Sketches;
using Afp.Storage.Segments;

namespace Afp.Recognition.Retrieval;

/// <summary>What is searched: one snapshot of a catalogue, or some of its tracks.</summary>
internal sealed record Scope(CatalogReader Catalog, Snapshot Snapshot)
{
    // Fewer take a few milliseconds, which is not worth sharing among cores.
    private const int LeastSharedBatches = 8;

    /// <summary>Null lets every track through.</summary>
    public Func<TrackRef, bool>? Filter { get; init; }

    /// <summary>How much music is searched.</summary>
    public double Hours { get; private init; } = Snapshot.Hours;

    /// <summary>The tracks in which earlier stages of this search had candidates.</summary>
    public IReadOnlySet<TrackRef> EarlierCandidates { get; init; } = new HashSet<TrackRef>();

    public Cores Cores { get; init; } = new(1);

    public CqtSettings Cqt => Snapshot.Manifest.Settings.Cqt;

    // Saves asking the filter about every track of a large catalogue.
    private IReadOnlyList<TrackRef>? Listed { get; init; }

    /// <summary>These tracks alone, as if the catalogue had no others.</summary>
    public Scope Only(IReadOnlyList<TrackRef> tracks)
    {
        HashSet<TrackRef> members = [.. tracks];
        double frames = tracks.Sum(track => (long)track.Frames);
        return this with { Listed = tracks, Filter = members.Contains, Hours = frames / Cqt.FramesPerSecond() / 3600 };
    }

    /// <summary>One kind of part, for each track in the scope.</summary>
    public Task<TrackPart<TPart>[]> ReadAsync<TPart>(ICachedPartKind<TPart> kind, CancellationToken cancellation)
        where TPart : class
    {
        IReadOnlyList<TrackRef> listed = Listed ?? Snapshot.LiveTracks;
        IReadOnlyList<TrackRef> tracks = Filter is null ? listed : [.. listed.Where(Filter)];
        return Catalog.Parts.ReadAsync(kind, Snapshot, tracks, OnAllCores(cancellation));
    }

    /// <summary>Its tracks, ready for their sketches to be read.</summary>
    public async Task<TrackBatch[]> ReadBatchesAsync(CancellationToken cancellation)
    {
        TrackBatch[] batches = [.. Snapshot.Segments.SelectMany(view => TrackBatch.AllOf(view, Filter))];
        IEnumerable<TrackBatch> old = batches.Where(batch => !batch.Segment.Has(SketchesKind.Instance));
        await DrawAsync([.. old.SelectMany(batch => batch.Indexes.Select(batch.TrackAt))], cancellation).ConfigureAwait(false);
        return batches;
    }

    /// <summary>Ranges of the sketches of a batch's tracks.</summary>
    public async Task<Notes> ReadAsync(TrackBatch batch, Sketch sketch, List<NoteRange> ranges, CancellationToken cancellation)
    {
        if (batch.Segment.Has(SketchesKind.Instance))
        {
            return await Notes.ReadStoredAsync(batch.Segment, sketch, ranges, Reading.Often, cancellation).ConfigureAwait(false);
        }

        var drawn = await DrawAsync(ranges.ConvertAll(range => batch.TrackAt(range.Track)), cancellation).ConfigureAwait(false);
        return Notes.CopyOf(Array.ConvertAll(drawn, track => track.Part[sketch]), ranges);
    }

    /// <summary>Does a job for each batch, on as many cores as are free.</summary>
    public async Task ForEachAsync<T>(IReadOnlyCollection<T> batches, Func<T, Task> job, CancellationToken cancellation)
    {
        if (Cores.Share > 1 && batches.Count >= LeastSharedBatches)
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = Cores.Share, CancellationToken = cancellation };
            await Parallel.ForEachAsync(batches, options, (batch, _) => new ValueTask(job(batch))).ConfigureAwait(false);
            return;
        }

        foreach (T batch in batches)
        {
            cancellation.ThrowIfCancellationRequested();
            await job(batch).ConfigureAwait(false);
        }
    }

    private ParallelOptions OnAllCores(CancellationToken cancellation) => new() { MaxDegreeOfParallelism = Cores.All, CancellationToken = cancellation };

    // For segments that were written before sketches were stored.
    private Task<TrackPart<Dictionary<Sketch, byte[]>>[]> DrawAsync(List<TrackRef> tracks, CancellationToken cancellation) =>
        Catalog.Parts.ReadAsync(SketchesKind.Instance, Snapshot, tracks, OnAllCores(cancellation));
}
