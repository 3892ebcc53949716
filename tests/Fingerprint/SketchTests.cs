using Afp.Fingerprint;
using Afp.Fingerprint.Sketching;

namespace Afp.Tests.FingerprintTests;

public class SketchTests
{
    private const byte Rest = Sketch.Rest;

    [Fact]
    public void A_column_keeps_its_heaviest_bins_in_order_and_rests_fill_it_up()
    {
        int[] bins = [4, 9, 1, 7, 6, 8, 2, 6, 3];
        Peak[] peaks = [.. bins.Select((bin, frame) => new Peak(frame, bin, 0.25f * bin)), new Peak(16, 100, 1)];

        byte[] notes = Sketch.Medium.Draw(peaks, trackFrames: 20);

        Assert.Equal([9, 6, 8, 7, 100, .. Enumerable.Repeat(Rest, 27)], notes);
    }

    [Theory]
    [InlineData(0, 10)]
    [InlineData(8, 20)]
    public void A_new_note_goes_before_a_louder_one_that_is_held(int heldColumns, int leader)
    {
        IEnumerable<Peak> held = Enumerable.Range(0, heldColumns + 1).Select(column => new Peak(32 * column, 10, 2));

        byte[] notes = Sketch.Coarse.Draw([.. held, new Peak((32 * heldColumns) + 1, 20, 1.8f)], trackFrames: 500);

        Assert.Equal(leader, notes[heldColumns * Sketch.NotesPerColumn]);
    }

    /// <summary>Catalogues store them, so other sketches need another name for their kind of part.</summary>
    [Fact]
    public void Sketches_never_change()
    {
        byte[] notes = [.. Storage.Parts.Sketches.SketchLayout.Stored.SelectMany(sketch => sketch.Draw([.. Drawing.Peaks(1)], Drawing.TrackFrames))];

        Assert.Equal("f205ea5ecc147482", $"{System.IO.Hashing.XxHash3.HashToUInt64(notes):x16}");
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
        using var blurred = new BlurredMap(map, map, new Blend(RawShare: 0.5f));

        using Spectrogram sampled = blurred.Sample(rows: 1, centre, stepFrames: 1, reach);

        double Plain(int bin) =>
            Enumerable.Range(0, map.Frames).Sum(frame => map.Values[map.IndexOf(frame, bin)] * Math.Max(0, reach - Math.Abs(frame - centre)));
        Assert.All(Enumerable.Range(0, map.Bins), bin => Assert.Equal(Plain(bin), sampled[0, bin], tolerance: 0.1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    public void A_blend_puts_back_its_share_of_a_note_that_lasts_throughout(float share)
    {
        const int HeldBin = 40, Reach = 8;
        using var evidence = new Spectrogram(frames: 64, bins: 144);
        evidence.Values.Clear();
        for (int frame = 0; frame < evidence.Frames; frame++)
        {
            evidence.Row(frame)[HeldBin] = 1;
        }

        using var map = new ScoreMap(evidence);
        using var blurred = new BlurredMap(map, map, new Blend(RawShare: 0, share));
        using Spectrogram sampled = blurred.Sample(rows: 1, firstFrame: 32, stepFrames: 1, Reach);

        // Nothing else is on the map, so it has the scale of an empty one.
        float expected = share * Reach * Reach / MathF.Sqrt(ScoreMap.LeastVariance);
        Assert.Equal(expected, sampled.Row(0)[HeldBin] - sampled.Row(0)[0], tolerance: 0.01);
    }
}
