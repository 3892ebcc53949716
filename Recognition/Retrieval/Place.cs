namespace Afp.Recognition.Retrieval;

/// <summary>A stretch of a query, and the track's frame at which the whole query would start if all of it lay as this stretch does.</summary>
internal readonly record struct Piece(int Start, int End, int Offset);

/// <summary>A track, and how a query lies on it.</summary>
internal readonly record struct Place(TrackRef Track, Alignment Alignment)
{
    // Leaves room for the offset and the tempo to be refined.
    private const int SpareFrames = 48;

    /// <summary>For a query that jumps or drifts through the track, its pieces in order. The alignment is then that of the best one.</summary>
    public IReadOnlyList<Piece>? Pieces { get; init; }

    /// <summary>The stretch of the track whose peaks are needed to score a query of this length.</summary>
    public TrackSpan SpanUnder(int queryFrames) =>
        new(Track, (int)Alignment.Offset - SpareFrames, (int)Alignment.ReferenceFrame(queryFrames) + SpareFrames);

    /// <summary>How many of a query's frames lie on the track.</summary>
    public double OverlapFrames(int queryFrames)
    {
        int trackFrames = Track.Frames;
        if (Pieces is not null)
        {
            return Pieces.Sum(piece => Math.Max(0, Math.Min(piece.End, trackFrames - piece.Offset) - Math.Max(piece.Start, -piece.Offset)));
        }

        return Math.Min(queryFrames, Alignment.QueryFrame(trackFrames)) - Math.Max(0, Alignment.QueryFrame(0));
    }

    /// <summary>Fills <paramref name="peaks"/> with those under the query. Pieces are moved so that the one alignment holds for all.</summary>
    public async Task ReadPeaksAsync(PeakCache cache, int queryFrames, List<Peak> peaks, CancellationToken cancellation)
    {
        if (Pieces is null)
        {
            PeakStretch whole = await cache.ReadAsync(SpanUnder(queryFrames), cancellation).ConfigureAwait(false);
            whole.Decode(peaks);
            return;
        }

        TrackRef track = Track;
        TrackSpan[] spans = [.. Pieces.Select(piece => new TrackSpan(track, piece.Offset + piece.Start, piece.Offset + piece.End))];
        PeakStretch[] stretches = await cache.ReadAsync(spans, cancellation).ConfigureAwait(false);
        var part = new List<Peak>();
        peaks.Clear();
        foreach ((Piece piece, PeakStretch stretch) in Pieces.Zip(stretches))
        {
            int shift = (int)Alignment.Offset - piece.Offset;
            stretch.Decode(part);
            peaks.AddRange(part.Select(peak => peak with { Frame = peak.Frame + shift }));
        }
    }
}
