using Afp.Fingerprint;
using Afp.Fingerprint.Sweeping;

namespace Afp.Tests.FingerprintTests;

public class CoarseSweepTests
{
    private static readonly (double Tempo, int BinShift)[] Changes = [(1, 0), (1.5, 14), (0.66, -14), (0.5, -24), (1.04, -3)];

    [Fact]
    public void A_column_keeps_its_heaviest_bins_in_order_and_rests_fill_it_up()
    {
        var builder = new CoarsePeaks.Builder();
        foreach (byte bin in (byte[])[4, 9, 1, 7, 3, 8, 2, 3, 6])
        {
            builder.Add(bin, 0.25f * bin);
        }

        builder.EndColumn();
        builder.Add(100, 1);
        builder.EndColumn();
        CoarsePeaks coarse = builder.Finish();

        Assert.Equal([9, 8, 7, 6, 3, 4], coarse.Of(0).ToArray());
        Assert.Equal([100, .. Enumerable.Repeat(CoarsePeaks.Rest, 5)], coarse.Of(1).ToArray());
    }

    [Fact]
    public void A_new_note_goes_before_a_louder_one_that_is_held()
    {
        byte[] LeadersAfter(int heldColumns)
        {
            var builder = new CoarsePeaks.Builder();
            for (int column = 0; column < heldColumns; column++)
            {
                builder.Add(10, 2);
                builder.EndColumn();
            }

            builder.Add(10, 2);
            builder.Add(20, 1.8f);
            builder.EndColumn();
            return builder.Finish().Of(heldColumns)[..2].ToArray();
        }

        Assert.Equal([20, 10], LeadersAfter(heldColumns: 8));
        Assert.Equal([10, 20], LeadersAfter(heldColumns: 0));
    }

    [Theory]
    [InlineData(300, 32)]
    [InlineData(-63, 64)]
    [InlineData(10, 21)]
    [InlineData(663, 64)]
    [InlineData(900, 64)]
    public void Blurring_gives_the_plain_sum_under_a_triangle_also_beyond_the_ends(int centre, int reach)
    {
        using var window = Drawing.Window(Drawing.Played(1, 0, 600));
        ScoreMap map = window.View(0).RawMap;
        using var blurred = new BlurredMap(map, map);
        float[] bins = new float[map.Bins];

        blurred.Read(centre, reach, bins);

        double Plain(int bin) => Enumerable.Range(0, map.Frames).Sum(frame => map.Values[map.IndexOf(frame, bin)] * Math.Max(0, reach - Math.Abs(frame - centre)));
        Assert.All(Enumerable.Range(0, map.Bins), bin => Assert.Equal(Plain(bin), bins[bin], tolerance: 0.1));
    }

    [Theory]
    [InlineData(1200, 0)]
    [InlineData(811, 1)]
    [InlineData(2000, 2)]
    [InlineData(1500, 3)]
    [InlineData(3500, 4)]
    [InlineData(-100, 4)]
    public void The_best_lane_and_offset_are_the_true_ones(int from, int lane)
    {
        (double tempo, int binShift) = Changes[lane];
        using var window = Drawing.Window([.. Drawing.Played(1, from, 600, tempo: tempo, binsHigher: binShift).Where(peak => peak.Bin >= 0)]);
        using var map = new BlurredMap(window.View(0).RawMap, window.View(0).RawMap);
        using var table = new CoarseTable([.. Changes.Select(change => new CoarseLane(map, change.Tempo, change.BinShift))]);

        CoarseHit best = table.Scan(Drawing.Swept(Drawing.Peaks(1)).Coarse).MaxBy(hit => hit.Sum);
        CoarseHit luckiest = table.Scan(Drawing.Swept(Drawing.Peaks(2)).Coarse).MaxBy(hit => hit.Sum);

        Assert.Equal(lane, best.Lane);
        Assert.Equal(from + (300 * tempo), best.CentreFrame, tolerance: 0.75 * CoarsePeaks.ColumnFrames);
        Assert.InRange(best.Sum, 2 * luckiest.Sum, short.MaxValue);
    }
}
