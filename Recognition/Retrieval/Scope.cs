using Afp.Storage.Parts;

namespace Afp.Recognition.Retrieval;

/// <summary>What is searched: one snapshot of a catalogue, or some of its tracks.</summary>
internal sealed record Scope(CatalogReader Catalog, Snapshot Snapshot)
{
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
        var onAllCores = new ParallelOptions { MaxDegreeOfParallelism = Cores.All, CancellationToken = cancellation };
        return Catalog.Parts.ReadAsync(kind, Snapshot, tracks, onAllCores);
    }

    /// <summary>For a pass over all of the scope's tracks.</summary>
    public ParallelOptions PassOptions(CancellationToken cancellation)
    {
        int cores = Hours < SizeLimits.SharedPassHours ? 1 : Cores.Share;
        return new ParallelOptions { MaxDegreeOfParallelism = cores, CancellationToken = cancellation };
    }
}
