namespace Afp.Storage.Writing;

/// <summary>Chooses segments to merge, so that a look-up asks few of them and removed tracks stop taking room.</summary>
/// <param name="LeastRatio">Each segment should be at least this many times the size of all smaller ones together.</param>
internal sealed record MergePolicy(double LeastRatio)
{
    private const double MostRemovedShare = 0.2;
    private const int MostRemovedTracks = 2000;

    /// <summary>Cheap, and leaves a handful of segments.</summary>
    public static MergePolicy Lazy { get; } = new(0.34);

    /// <summary>Leaves nearly all of the index in one segment.</summary>
    public static MergePolicy Thorough { get; } = new(6);

    /// <summary>The inputs of the next merge, largest first; none if all is well.</summary>
    public SegmentView[] Choose(IReadOnlyList<SegmentView> segments)
    {
        // These go first, since dropping them needs no room.
        SegmentView[] emptied = [.. segments.Where(view => view.Info.Removed.Count >= view.Info.TrackCount)];
        if (emptied.Length > 0)
        {
            return emptied;
        }

        SegmentView[] bySize = [.. segments.Where(CanGrow).OrderByDescending(view => view.Info.Positions)];
        for (int first = 0; first < bySize.Length - 1; first++)
        {
            long smallerPositions = bySize[(first + 1)..].Sum(view => (long)view.Info.Positions);
            if (bySize[first].Info.Positions < LeastRatio * smallerPositions)
            {
                return [.. AsManyAsFit(bySize[first..])];
            }
        }

        return [.. segments.Where(view => IsWasteful(view.Info)).Take(1)];
    }

    // A segment past half of the largest size is left alone, or it would be rewritten for ever smaller gains.
    private static bool CanGrow(SegmentView view) => view.Info.Positions <= SegmentInfo.MostPositions / 2;

    private static bool IsWasteful(SegmentInfo segment) =>
        segment.Removed.Count > MostRemovedTracks || segment.RemovedFrames > MostRemovedShare * segment.TrackFrames;

    private static IEnumerable<SegmentView> AsManyAsFit(SegmentView[] views)
    {
        long positions = 0;
        foreach (SegmentView view in views)
        {
            positions += view.Info.Positions;
            if (positions > SegmentInfo.MostPositions)
            {
                yield break;
            }

            yield return view;
        }
    }
}
