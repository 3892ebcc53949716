using Afp.Augment;
using Afp.Fingerprint;
using Afp.Fingerprint.Sweeping;
using Afp.Storage;

namespace Afp.Tests.FingerprintTests;

public class SweepTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Every_vector_width_gives_the_plain_sums_and_saturates_alike(int vectorBits)
    {
        Random random = Seeds.Random(1, "kernel");
        sbyte[] cells = [.. Enumerable.Range(0, 2000).Select(_ => (sbyte)random.Next(-3, 4))];
        int[] addresses = [.. Enumerable.Range(0, 101).Select(_ => random.Next(-500, 1000))];
        short[] sums = new short[SweepKernel.BlockColumns];

        SweepKernel.Sum(cells, 500, addresses, sums, vectorBits);
        Assert.Equal(Enumerable.Range(0, sums.Length).Select(lane => (short)addresses.Sum(address => cells[500 + address + lane])), sums);

        Array.Fill(cells, (sbyte)20);
        SweepKernel.Sum(cells, 500, addresses, sums, vectorBits);
        Assert.All(sums, sum => Assert.Equal((3 * 127) + (5 * 20), sum));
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

        SweepHit best = SweepScanner.Scan(table, Swept(Drawing.Peaks(1))).MaxBy(hit => hit.Height);
        SweepHit luckiest = SweepScanner.Scan(table, Swept(Drawing.Peaks(2))).MaxBy(hit => hit.Height);

        Assert.Equal(from - at, best.Column * SweepPeaks.ColumnFrames, tolerance: 2.0 * SweepPeaks.ColumnFrames);
        Assert.InRange(best.Height / luckiest.Height, 1.5, 100);
    }

    [Fact]
    public void Each_group_keeps_just_its_strongest_peaks()
    {
        List<Peak> peaks = [.. Enumerable.Range(0, 200).Select(frame => new Peak(frame, frame % 2, PeakWeights.Value(frame % 2 == 0 ? 3 : 20)))];
        SweepPeaks swept = Swept(peaks);
        int[] addresses = new int[swept.Count + SweepPeaks.Padding];

        swept.WriteAddresses(1000, addresses);

        // The first group has 64 strong peaks, and the second room for 28 weak ones beside its 36.
        IEnumerable<Peak> kept = peaks.Where(peak => peak.Bin == 1 || peak.Frame is >= 128 and < 128 + 56);
        Assert.Equal(kept.Select(peak => (1000 * peak.Bin) - (peak.Frame / 4)), addresses[..swept.Count]);
    }

    private static SweepPeaks Swept(List<Peak> peaks)
    {
        var builder = new SweepPeaks.Builder();
        PeakChunk.DecodeForSweep(PeakChunk.Encode(peaks.ToArray(), 1)[0], Drawing.TrackFrames, builder);
        return builder.Finish();
    }
}
