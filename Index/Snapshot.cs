namespace Afp.Storage;

/// <summary>The index at one moment. <c>Stored</c> is the manifest as the store holds it; null before the first commit.</summary>
internal sealed record Snapshot(byte[]? Stored, Manifest Manifest, IReadOnlyList<SegmentView> Segments)
{
    public double Hours { get; } = Manifest.Frames / Manifest.Settings.Cqt.FramesPerSecond() / 3600;

    public IReadOnlyList<TrackRef> LiveTracks => field ??= [.. Segments.SelectMany(view => view.LiveTracks)];

    /// <summary>The manifest with these tracks marked as removed.</summary>
    public Manifest Without(IEnumerable<TrackRef> tracks)
    {
        HashSet<TrackRef> gone = [.. tracks];
        return Manifest with { Segments = [.. Segments.Select(view => view.Info.Without(view.LiveTracks.Where(gone.Contains)))] };
    }

    /// <summary>A manifest that was never written is null, and a lost one empty; the two differ.</summary>
    public bool IsOf(CatalogState state) => (Stored is null) == (state.Stored is null) && Stored.AsSpan().SequenceEqual(state.Stored);
}
