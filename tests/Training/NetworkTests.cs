using Afp.Augment;
using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Training;
using Afp.Training.Denoising;
using Afp.Training.Networks;
using TorchSharp;
using static TorchSharp.torch;

namespace Afp.Tests.TrainingTests;

[Collection(WithLibtorch.Name)]
public class NetworkTests
{
    private static readonly CqtSettings Settings = new();

    [SkippableFact]
    public void The_differentiable_salience_equals_the_products()
    {
        using Spectrogram magnitude = Magnitude(150);
        using var salience = new Salience(magnitude);
        using var step = WithLibtorch.Step();
        Assert.InRange(Music.LargestDifference(salience.Contrast.Values, Values(DifferentiableSalience.Contrast(Map(magnitude)))), 0, 1e-4);
        Assert.InRange(Music.LargestDifference(salience.Sparse().Values, Values(DifferentiableSalience.Sparse(Map(magnitude)))), 0, 1e-4);
    }

    [SkippableFact]
    public void The_gradient_through_the_salience_is_the_numerical_one()
    {
        (Spectrogram cleanMap, Spectrogram noisyMap) = (Magnitude(40, snrDb: 60), Magnitude(40));
        using var step = WithLibtorch.Step();
        Tensor clean = Map(cleanMap).@double(), noisy = Map(noisyMap).@double().requires_grad_();
        Tensor Loss(Tensor magnitude) => DenoiserLosses.SalienceTversky(magnitude, clean, 0.7, 0.75);
        Tensor gradient = autograd.grad([Loss(noisy)], [noisy])[0];
        for (int seed = 0; seed < 4; seed++)
        {
            Tensor nudge = tensor(Seeds.Random(seed, "direction").WhiteNoise(40 * 144), noisy.shape) * noisy.detach() * 1e-6;
            Assert.Equal(1, ((Loss(noisy + nudge) - Loss(noisy - nudge)) / 2 / (gradient * nudge).sum()).ToDouble(), 1e-4);
        }
    }

    [SkippableFact]
    public void The_differentiable_peaks_lie_where_the_products_do()
    {
        using Spectrogram magnitude = Magnitude(126);
        using var salience = new Salience(magnitude);
        using Spectrogram final = magnitude.Blank();
        final.Values.Clear();
        PeakStages.Final(salience, FingerprintSettings.Default).ForEach(peak => final[peak.Frame, peak.Bin] = 1);
        using var step = WithLibtorch.Step();

        var peaks = new DifferentiablePeaks(Map(magnitude), FingerprintSettings.Default);

        IEnumerable<int> extracted = PeakStages.Extracted(salience, FingerprintSettings.Default).Select(peak => (peak.Frame * magnitude.Bins) + peak.Bin);
        Assert.Equal(extracted, Values(peaks.Heights()).Index().Where(cell => cell.Item > 0).Select(cell => cell.Index));
        double Loss(Tensor truth) => DenoiserLosses.SharesTversky(peaks.Final(), truth, alpha: 0.5, gamma: 1).ToDouble();
        Assert.InRange(Loss(Map(final)), 0, 0.5);
        Assert.InRange(Loss(Map(final).roll(3, 3)), 0.85, 1);
    }

    [SkippableFact]
    public void A_true_peak_is_hit_once_by_its_worth_and_what_is_left_over_is_false()
    {
        using var step = WithLibtorch.Step();
        Tensor worth = tensor(new float[] { 0, 0.5f, 0, 0, 0, 1, 0, 0, 0 }).view(1, 1, 1, -1);
        Tensor shares = tensor(new float[] { 1, 0, 1, 0, 0, 0, 0, 0, 1 }).view(1, 1, 1, -1);

        Assert.Equal(1 - (0.5 / (0.5 + (0.9 * 2) + (0.1 * 1))), DenoiserLosses.SharesTversky(shares, worth, alpha: 0.9, gamma: 1).ToDouble(), 1e-5);
    }

    [SkippableFact]
    public void The_focal_Tversky_loss_has_its_closed_form()
    {
        using var step = WithLibtorch.Step();
        Tensor truth = tensor(new float[] { 1, 1, 1, 0, 0, 0 }), predicted = tensor(new float[] { 1, 1, 0, 1, 1, 0 });
        Assert.Equal(Math.Pow(1 - (2 / (2 + (0.9 * 2) + 0.1)), 0.75), DenoiserLosses.FocalTversky(predicted, truth, 0.9, 0.75).ToDouble(), 1e-5);
    }

    [SkippableFact]
    public void Training_scores_the_true_peaks_as_a_search_does_and_its_rivals_stay_below()
    {
        var music = new MusicBank([.. Enumerable.Range(1, 4).Select(number => MusicBank.Compact(Music.Track(number)))]);
        var catalog = new RivalCatalog(music, FingerprintSettings.Default);
        using var salience = new Salience(Magnitude(180));
        using Spectrogram evidence = Evidence.Of(salience, out _);
        using Spectrogram weights = evidence.Blank();
        var scorer = new PeakScorer();
        scorer.Peaks.AddRange(PeakStages.Final(Magnitude(180, snrDb: 60), FingerprintSettings.Default));
        weights.Values.Clear();
        scorer.Peaks.ForEach(peak => weights.Row(peak.Frame)[peak.Bin] = peak.Weight);
        using var step = WithLibtorch.Step();

        Contest contest = Standings.Of(Map(evidence), Map(weights), catalog).Contests().Single();

        Assert.Equal(scorer.Measure(new ScoreMap(evidence, ScoreMap.HeldShareOf(evidence.Frames)), new Alignment(0, Tempo: 1, HalfBins: 0)).Score, contest.TrueScore, 0.01);
        Assert.InRange(contest.RivalScore, 2, contest.TrueScore / 2);
    }

    [Fact]
    public void An_examples_own_music_in_another_key_is_no_rival()
    {
        var catalog = new RivalCatalog(new MusicBank([.. Enumerable.Range(1, 4).Select(number => MusicBank.Compact(Music.Track(number)))]), FingerprintSettings.Default);
        using Spectrogram magnitude = Cqt.For(FingerprintSettings.Default.Cqt).Transform(Music.Track(1));
        var fourBinsUp = new Alignment(Offset: 400, Tempo: 1, HalfBins: 8);
        List<Peak> played = [.. PeakStages.Final(magnitude, FingerprintSettings.Default).OnQuery(fourBinsUp, frames: 300, magnitude.Bins)];
        using var window = Drawing.Window(played, 300, level: 0.5);
        int SharedWithBestRival(List<Peak> truePeaks) =>
            catalog.Best(window.View(0).RawMap, truePeaks, count: 1)[0].IntersectBy(played.Select(peak => (peak.Frame, peak.Bin)), peak => (peak.Frame, peak.Bin)).Count();

        Assert.InRange(SharedWithBestRival(truePeaks: []), 0.9 * played.Count, played.Count);
        Assert.InRange(SharedWithBestRival(played), 0, played.Count / 3);
    }

    [SkippableTheory]
    [InlineData("Light", 32, 3, 77)]
    [InlineData("Light", 12, 1, 1)]
    [InlineData("Paper", 4, 5, 130)]
    [InlineData("Detector", 16, 2, 101)]
    [InlineData("Pix2pix", 6, 2, 45)]
    [InlineData("MmbAiat", 16, 1, 37)]
    public void The_export_equals_TorchSharp_at_any_length(string style, int width, int depth, int frames)
    {
        WithLibtorch.Need();
        UNet network = UNet.Usual(Enum.Parse<UNetStyle>(style)) with { Width = width, Depth = depth };
        var recipe = new DenoiserRecipe(network, new() { L1 = 1, Peaks = 1, Match = 1, Mask = 1 });
        (float[] weights, Spectrogram magnitude) = (RandomWeights(recipe.Network), Magnitude(frames));
        using var denoiser = new UNetDenoiser(new OnnxModel("test", UNetExport.ToOnnx(recipe, weights), UNetDenoiser.Kind));
        using Denoised exported = denoiser.Denoise(magnitude, Sound(frames));
        using var step = WithLibtorch.Step();
        var heads = new UNetForward(recipe.Network, tensor(weights), Map(magnitude), Features(magnitude), Tones(frames));
        Assert.InRange(Music.LargestDifference(Values(heads.Magnitude), exported.Magnitude.Values), 0, 1e-4);
        Assert.InRange(Music.LargestDifference(Values(heads.PeakLogits.sigmoid()), exported.PeakChance.Values), 0, 1e-4);
        Assert.InRange(Music.LargestDifference(Values(heads.Evidence), exported.Evidence.Values), 0, 1e-4);
        Assert.InRange(Music.LargestDifference(Values(heads.MaskLogits.sigmoid()), exported.Mask.Values), 0, 1e-4);
        Assert.True(Music.LargestDifference(magnitude.Values, exported.Magnitude.Values) > 0);
    }

    [SkippableTheory]
    [InlineData("Light", 32, 3)]
    [InlineData("Paper", 12, 2)]
    [InlineData("Pix2pix", 11, 2)]
    [InlineData("MmbAiat", 8, 1)]
    public void Single_precision_outputs_and_gradients_equal_double(string style, int width, int depth)
    {
        var network = new UNet(Enum.Parse<UNetStyle>(style), width, depth);
        Spectrogram magnitude = Magnitude(64);
        using var step = WithLibtorch.Step();
        Tensor[] Results(ScalarType type)
        {
            Tensor weights = tensor(RandomWeights(network)).to(type).requires_grad_();
            Tensor Twice(Tensor planes) => planes.to(type).repeat(2, 1, 1, 1);
            Tensor output = new UNetForward(network, weights, Twice(Map(magnitude)), Twice(Features(magnitude)), Twice(Tones(64))).PeakLogits - UNet.PeakPriorLogit;
            return [output.@double(), autograd.grad([output.square().sum()], [weights])[0].@double()];
        }

        Assert.All(Results(ScalarType.Float32).Zip(Results(ScalarType.Float64)), pair => Assert.InRange(((pair.First - pair.Second).norm() / pair.Second.norm()).ToDouble(), 0, 1e-3));
    }

    private static Waveform Sound(int frames, double snrDb = 0) => new(Music.Track(1).Cut(2, 3).InNoise(snrDb).AsMemory(0, frames * 256));

    private static Spectrogram Magnitude(int frames, double snrDb = 0) => Cqt.For(Settings).Transform(Sound(frames, snrDb).Samples.Span);

    private static Tensor Tones(int frames) =>
        tensor(ToneFeatures.Of(Sound(frames), frames, Settings).Values.ToArray(), [1, ToneFeatures.Count, ToneFeatures.Rows(frames), Settings.Bins]);

    private static Tensor Map(Spectrogram map) => tensor(map.Values.ToArray(), [1, 1, map.Frames, map.Bins]);

    private static float[] Values(Tensor values) => values.contiguous().data<float>().ToArray();

    private static float[] RandomWeights(UNet network) =>
        Weights.Initial(network.Describe().Layers, 1).Values is var values ? values.Plus(Seeds.Random(1, "weights").WhiteNoise(values.Length).Times(0.005)) : null;

    private static Tensor Features(Spectrogram magnitude)
    {
        using var salience = new Salience(magnitude);
        float[] planes = new float[UNetFeatures.Count * magnitude.Values.Length];
        UNetFeatures.Write(salience, Evidence.Of(salience, out _), Settings.BinsPerOctave, planes);
        return tensor(planes, [1, UNetFeatures.Count, magnitude.Frames, magnitude.Bins]);
    }
}
