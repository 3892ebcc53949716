using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;

namespace Afp.Recognition.Monitoring;

/// <summary>
/// Looks for a track that was just heard in a part of the window where it is not: a search gives one place for each
/// track, but a jingle may repeat within a window, and damage moves a play.
/// </summary>
internal static class Rescan
{
    private const int ShortestGapFrames = 40;

    // How far from where the track was left it is looked for.
    private const int ReachFrames = 640;

    /// <summary>The parts of a window, in its own frames, in which none of the hypotheses is heard.</summary>
    public static IEnumerable<(int Start, int End)> Gaps(PlacedWindow placed, IEnumerable<Hypothesis> plays)
    {
        IEnumerable<(long, long)> heard = plays.Select(play => (play.Heard.Start - placed.Start, play.Heard.End - placed.Start));
        return PlacedWindow.GapsIn((0, placed.Window.Frames), heard).Where(gap => gap.End - gap.Start >= ShortestGapFrames);
    }

    /// <summary>The place near a known one, at its tempo and pitch, that fits the gap best.</summary>
    public static async Task<Place> BestPlaceAsync(PeakCache cache, QueryWindow window, Place known, (int Start, int End) gap, CancellationToken cancellation)
    {
        int leftAt = (int)Math.Clamp(known.Alignment.ReferenceFrame(gap.Start), 0, known.Track.Frames);
        var span = new TrackSpan(known.Track, leftAt - ReachFrames, leftAt + (gap.End - gap.Start) + ReachFrames);
        var peaks = new List<Peak>();
        PeakStretch stored = await cache.ReadAsync(span, cancellation).ConfigureAwait(false);
        stored.Decode(peaks);

        Alignment earliest = known.Alignment with { Offset = span.To - (gap.Start * known.Alignment.Tempo) };
        return known with { Alignment = peaks.Slide(window.View(earliest.Grid).BestMap, earliest, gap).Alignment };
    }
}
