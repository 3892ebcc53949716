using Afp.Augment;
using Afp.Fingerprint;
using Afp.Fingerprint.Sweeping;

namespace Afp.Tests.FingerprintTests;

public class SweepTests
{
    [Theory]
    [InlineData(60)]
    [InlineData(600)]
    [InlineData(700)]
    public void The_kernel_gives_the_plain_sums_at_any_length_and_saturates_in_runs_of_32(int frames)
    {
        using var window = Drawing.Window(Drawing.Played(1, 0, frames), frames, level: 0.3);
        SweepTable table = SweepTable.OfStretch(window.View(0).RawMap, 0, frames);
        Random random = Seeds.Random(1, "kernel");
        ushort[] scattered = [.. Enumerable.Range(0, 5).Select(_ => (ushort)((random.Next(144) << 8) | random.Next(32)))];
        ushort[] repeated = [.. Enumerable.Repeat(scattered[0], 64)];
        int Cell(ushort peak, int lane) => table.Cells[SweepTable.AddressOf(peak, table.Stride) + lane];
        IEnumerable<int> Sums(ushort[] peaks)
        {
            short[] sums = new short[table.Stride];
            SweepKernel.Add(table, peaks, sums);
            return sums.Select(sum => (int)sum);
        }

        Assert.Equal(Enumerable.Range(0, table.Stride).Select(lane => scattered.Sum(peak => Cell(peak, lane))), Sums(scattered));
        Assert.Equal(Enumerable.Range(0, table.Stride).Select(lane => 2 * Math.Clamp(32 * Cell(repeated[0], lane), -128, 127)), Sums(repeated));
    }

    [Theory]
    [InlineData(1200, 0, 1, 0)]
    [InlineData(0, 300, 1, 0)]
    [InlineData(3700, 0, 1, 0)]
    [InlineData(801, 0, 1.5, 5)]
    [InlineData(802, 0, 0.7, -9)]
    public void The_best_offset_is_the_true_one_over_either_end_and_under_a_change(int from, int at, double tempo, int binsHigher)
    {
        using var window = Drawing.Window(Drawing.Played(1, from, 600, at, tempo, binsHigher), level: 0.3);
        var table = new SweepTable(window.View(0).RawMap, tempo, binsHigher);

        SweepHit best = SweepScanner.Scan(table, Drawing.Swept(Drawing.Peaks(1))).MaxBy(hit => hit.Height);
        SweepHit luckiest = SweepScanner.Scan(table, Drawing.Swept(Drawing.Peaks(2))).MaxBy(hit => hit.Height);

        Assert.Equal(from - at, best.Column * SweepPeaks.ColumnFrames, tolerance: 2.0 * SweepPeaks.ColumnFrames);
        Assert.InRange(best.Height / luckiest.Height, 1.5, 100);
    }

    [Fact]
    public void Each_group_keeps_just_its_strongest_peaks()
    {
        List<Peak> peaks = [.. Enumerable.Range(0, 200).Select(frame => new Peak(frame, frame % 2, PeakWeights.Value(frame % 2 == 0 ? 3 : 20)))];
        SweepPeaks swept = Drawing.Swept(peaks);

        // The first group has 64 strong peaks, and the second room for 28 weak ones beside its 36.
        IEnumerable<Peak> kept = peaks.Where(peak => peak.Bin == 1 || peak.Frame is >= 128 and < 128 + 56);
        ushort[] stored = [.. swept.Of(0), .. swept.Of(1)];
        Assert.Equal(kept.Select(peak => (peak.Bin, peak.Frame % 128 / 4)), stored.Select(peak => (SweepPeaks.BinOf(peak), SweepPeaks.ColumnOf(peak))));
    }
}
