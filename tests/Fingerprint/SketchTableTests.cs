using Afp.Fingerprint;
using Afp.Fingerprint.Sketching;

namespace Afp.Tests.FingerprintTests;

public class SketchTableTests
{
    private const int Frames = 600;

    private static readonly Warp[] Warps = [new(1, 0), new(1.5, 14), new(0.66, -14), new(0.53, -22), new(1.04, -3)];

    [Theory]
    [InlineData(1200, 0, 0)]
    [InlineData(0, 300, 0)]
    [InlineData(3700, 0, 0)]
    [InlineData(801, 0, 1)]
    [InlineData(802, 0, 2)]
    public void Under_one_warp_the_best_offset_is_the_true_one_also_over_either_end(int from, int at, int lane)
    {
        Warp warp = Warps[lane];
        using BlurredMap map = MapOf(from, at, warp);
        using var table = new OffsetTable(map, Sketch.Medium, Frames / 2, columns: (int)(Frames * warp.Tempo / 16) + 2, warp);

        SweepHit best = HitsOf(table, track: 1).MaxBy(hit => hit.Height);

        Assert.Equal(from + (((Frames / 2) - at) * warp.Tempo), best.CentreFrame, tolerance: Sketch.Medium.ColumnFrames);
        Assert.InRange(best.Height / HitsOf(table, track: 2).Max(hit => hit.Height), 1.5, 100);
    }

    [Theory]
    [InlineData(1200, 0)]
    [InlineData(811, 1)]
    [InlineData(2000, 2)]
    [InlineData(1500, 3)]
    [InlineData(3500, 4)]
    [InlineData(-100, 4)]
    public void Under_many_the_best_warp_and_offset_are_the_true_ones(int from, int lane)
    {
        using BlurredMap map = MapOf(from, at: 0, Warps[lane]);
        using var table = new WarpTable(map, Sketch.Coarse, panels: 2, Warps);

        SweepHit best = HitsOf(table, track: 1).MaxBy(hit => hit.Height);

        Assert.Equal(lane, best.Warp);
        Assert.Equal(from + (Frames / 2 * Warps[lane].Tempo), best.CentreFrame, tolerance: Sketch.Coarse.ColumnFrames);
        Assert.True(best.Height > HitsOf(table, track: 2).Max(hit => hit.Height));
    }

    [Fact]
    public void A_warp_that_fits_better_does_not_hide_the_next()
    {
        using BlurredMap map = MapOf(from: 1200, at: 0, Warps[0]);
        using var table = new WarpTable(map, Sketch.Coarse, panels: 2, [Warps[1], new(1.03, 0), Warps[0]]);

        IEnumerable<SweepHit> best = HitsOf(table, track: 1).OrderByDescending(hit => hit.Height).Take(2);

        Assert.Equal([1, 2], best.Select(hit => hit.Warp).Order());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_least_height_drops_just_the_hits_below_it(bool hasManyWarps)
    {
        using BlurredMap map = MapOf(from: 1200, at: 0, Warps[0]);
        using SweepTable table = hasManyWarps
            ? new WarpTable(map, Sketch.Coarse, panels: 2, Warps)
            : new OffsetTable(map, Sketch.Medium, Frames / 2, columns: 39, Warps[0]);
        List<SweepHit> all = HitsOf(table, track: 2);
        float median = all.Select(hit => hit.Height).Order().ElementAt(all.Count / 2);

        Assert.Equal(all.Where(hit => hit.Height >= median), HitsOf(table, track: 2, median));
    }

    [Theory]
    [InlineData(1200, 0, 0)]
    [InlineData(1200, 0, 40)]
    [InlineData(811, 1, -40)]
    [InlineData(2000, 2, 20)]
    [InlineData(-200, 4, 10)]
    [InlineData(3600, 4, -10)]
    public void A_close_look_mends_a_rough_offset(int from, int lane, int framesOff)
    {
        Warp warp = Warps[lane];
        int centreFrame = from + (int)(Frames / 2 * warp.Tempo);
        using BlurredMap map = MapOf(from, at: 0, warp);
        using var table = new CloseTable(map);
        CloseFit FitOf(int track) => table.Fit(NotesOf(Sketch.Fine, track), firstColumn: 0, centreFrame + framesOff, warp);

        Assert.Equal(centreFrame, FitOf(1).CentreFrame, tolerance: 4.0);
        Assert.InRange(FitOf(1).Height / FitOf(2).Height, 2, 100);
    }

    [Theory]
    [InlineData(-5000)]
    [InlineData(9000)]
    public void A_close_look_beyond_the_track_finds_nothing(int centreFrame)
    {
        using BlurredMap map = MapOf(from: 0, at: 0, Warps[0]);
        using var table = new CloseTable(map);

        Assert.Equal(0, table.Fit(NotesOf(Sketch.Fine, 1), firstColumn: 0, centreFrame, Warps[0]).Height);
    }

    /// <summary>Track 1, faintly.</summary>
    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 1.75)]
    public void Every_hit_is_as_high_as_a_plain_sum_over_its_notes(bool hasManyWarps, float stepsPerDeviation)
    {
        const int Columns = 16;
        const int PriorColumns = 4;
        Sketch sketch = Sketch.Medium;
        var steps = new Steps(stepsPerDeviation);
        using BlurredMap map = MapOf(from: 1200, at: 0, Warps[0]);
        using SweepTable table = hasManyWarps ? new WarpTable(map, sketch, panels: 2, [Warps[0]]) : new OffsetTable(map, sketch, Frames / 2, Columns, Warps[0]);
        using Spectrogram cells = map.Sample(Columns, (Frames / 2) - ((Columns - 1) * sketch.ColumnFrames / 2), sketch.ColumnFrames, sketch.ColumnFrames);
        steps.Quantise(cells);
        byte[] notes = NotesOf(sketch, track: 2);

        List<SweepHit> hits = HitsOf(table, track: 2);

        Assert.NotEmpty(hits);
        Assert.All(hits, hit =>
        {
            int first = (hit.CentreFrame / sketch.ColumnFrames) - (Columns / 2);
            int[] columns = [.. Enumerable.Range(first, Columns).Where(column => column >= 0 && column < sketch.Columns(Drawing.TrackFrames))];
            float sum = columns.Sum(column => notes.Skip(4 * column).Take(4).Where(bin => bin != Sketch.Rest).Sum(bin => cells.Row(column - first)[bin]));
            Assert.Equal(sum / steps.DeviationOf(columns.Length + PriorColumns), hit.Height, tolerance: 1e-4f);
        });
    }

    private static BlurredMap MapOf(int from, int at, Warp warp)
    {
        List<Peak> played = Drawing.Played(1, from, Frames, at, warp.Tempo, warp.BinShift).FindAll(peak => peak.Bin >= 0);
        using var window = Drawing.Window(played, Frames, level: 0.5);
        return new BlurredMap(window.View(0).RawMap, window.View(0).RawMap, new Blend(RawShare: 0));
    }

    private static byte[] NotesOf(Sketch sketch, int track) => sketch.Draw([.. Drawing.Peaks(track)], Drawing.TrackFrames);

    private static List<SweepHit> HitsOf(SweepTable table, int track, float leastHeight = 0)
    {
        var hits = new List<SweepHit>();
        table.Scan(NotesOf(table.Sketch, track), Drawing.TrackFrames, leastHeight, hits);
        return hits;
    }
}
