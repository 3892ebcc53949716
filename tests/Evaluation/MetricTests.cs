using Afp.Augment;
using Afp.Evaluation.Experiments;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.Fingerprint;

namespace Afp.Tests.EvaluationTests;

public class MetricTests : TempFolder
{
    [Fact]
    public void Peaks_count_within_one_bin_and_one_frame()
    {
        Cell[] clean = [new(10, 10), new(20, 20), new(30, 30), new(40, 40)];
        Cell[] found = [new(9, 11), new(10, 10), new(20, 21), new(32, 30), new(40, 42)];
        PeakScore score = PeakScore.Of(clean, found);
        Assert.Equal(new PeakScore(new(3, 5), new(2, 4)), score);
        Assert.Equal(6.0 / 11, score.F1, 1e-12);
        Assert.Equal(0, PeakScore.Of(clean, []).F1);
    }

    [Fact]
    public void A_quad_survives_whole_with_four_peaks_and_is_findable_with_three()
    {
        List<Peak> clean = [new(0, 50, 2), new(10, 30, 1), new(20, 70, 1), new(30, 60, 1)];
        Assert.Equal(new QuadSurvival(new(1, 1), new(1, 1)), QuadSurvival.Of(clean, Cell.Of(clean), 20));
        Assert.Equal(new QuadSurvival(new(0, 1), new(1, 1)), QuadSurvival.Of(clean, Cell.Of(clean[..3]), 20));
        Assert.Equal(new QuadSurvival(new(0, 1), new(0, 1)), QuadSurvival.Of(clean, Cell.Of(clean[1..]), 20));
    }

    [Fact]
    public void Picture_scores_have_their_closed_forms()
    {
        static Spectrogram Picture(Func<int, float> ofBin) => Spectrogram.Of([.. Enumerable.Range(0, 20 * 240).Select(i => ofBin(i % 240))], 240);
        ImageScore dimmed = ImageScore.Of(Picture(_ => 4), Picture(_ => 2));
        Assert.Equal(0.5, dimmed.L1, 1e-6);
        Assert.Equal(6.0206, dimmed.PsnrDb, 1e-3);
        Assert.Equal((1 + 1e-4) / (1.25 + 1e-4), dimmed.Ssim, 1e-3);
        Assert.Equal(new ImageScore(0, ImageScore.HighestPsnrDb, 1), ImageScore.Of(Picture(_ => 3), Picture(_ => 3)));

        // One stripe in seven against its own mean: equal means, no covariance, and a variance of 6/49.
        Assert.Equal(0.0009 / ((6.0 / 49) + 0.0009), ImageScore.Of(Picture(bin => bin % 7 == 3 ? 1 : 0), Picture(_ => 1f / 7)).Ssim, 3e-4);
    }

    [Fact]
    public void Sound_scores_have_their_closed_forms()
    {
        float[] clean = Music.Tone(500, 1), noisy = clean.Plus(Music.Tone(1000, 1).Times(0.1)), hiss = Music.Hiss(1);
        Assert.Equal(20, AudioMetrics.SnrDb(clean, noisy), 0.01);
        Assert.Equal(20, AudioMetrics.SiSdrDb(clean, noisy.Times(0.3)), 0.01);
        Assert.Equal(20, AudioMetrics.WeightedSegmentalSnrDb(hiss, hiss.Times(0.9), Music.Rate), 0.01);
        Assert.Equal(0, AudioMetrics.MelDistance(hiss, hiss, Music.Rate));
        Assert.Equal(1 + Math.Log(2), AudioMetrics.MelDistance(hiss, hiss.Times(2), Music.Rate), 0.02);
        Assert.Equal(1 + Math.Log(2), AudioMetrics.MultiResolutionDistance(hiss, hiss.Times(2), Music.Rate), 0.02);
        Assert.Equal(Math.Log(2), AudioMetrics.L1Distance(hiss, hiss.Times(2), Music.Rate), 0.02);
    }

    [Fact]
    public void Intervals_are_Wilsons_and_the_bootstraps()
    {
        Estimate rate = new Share(81, 263).Wilson();
        Assert.Equal((0.2553, 0.3662), (Math.Round(rate.Low, 4), Math.Round(rate.High, 4)));
        Estimate mean = Estimate.Bootstrap([.. Enumerable.Range(0, 400).Select(i => i % 2)], values => values.Average());
        Assert.Equal(2 * 1.96 * 0.5 / 20, mean.High - mean.Low, 0.012);
    }

    [Theory]
    [InlineData(7.3125, 10)]
    [InlineData(-2.5, 50)]
    public void A_pair_is_aligned_to_the_sample(double offset, double seconds)
    {
        float[] padded = [.. Music.Silence(5), .. Music.Track(1), .. Music.Silence(20)];
        string noisy = Put("noisy.wav", padded.Cut(5 + offset, seconds).Through(Presets.NoiseMedium).Times(0.3));
        Assert.Equal(offset, PairAligner.Read(Put("clean.wav", Music.Track(1)), noisy).OffsetSeconds, 1e-5);
        Assert.Contains("cannot be aligned", Assert.Throws<AudioException>(() => PairAligner.Read(Put("other.wav", Music.Track(2)), noisy)).Message);
    }
}
