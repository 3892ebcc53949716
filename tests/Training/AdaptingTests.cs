using System.Numerics.Tensors;
using Afp.Augment;
using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Recognition.Searching;
using Afp.Training;
using Afp.Training.Denoising;
using Afp.Training.Networks;
using Google.Protobuf;

namespace Afp.Tests.TrainingTests;

/// <summary>What users do to make a model their own.</summary>
public class AdaptingTests : TempFolder
{
    [Theory]
    [InlineData("Light", 12, 2, 1)]
    [InlineData("Paper", 4, 3, 1)]
    [InlineData("Detector", 16, 2, 3)]
    [InlineData("Detector", 8, 0, 1)]
    [InlineData("Pix2pix", 6, 2, 2)]
    [InlineData("MmbAiat", 8, 1, 2)]
    public void An_exported_network_reads_back_weight_for_weight(string style, int width, int depth, int blocks)
    {
        var network = new UNet(Enum.Parse<UNetStyle>(style), width, depth) { Blocks = blocks };
        float[] weights = Seeds.Random(1, "weights").WhiteNoise(Weights.Count(network.Describe().Layers));

        (DenoiserRecipe recipe, float[] read) = UNetImport.FromOnnx("m", UNetExport.ToOnnx(new DenoiserRecipe(network, new() { L1 = 1 }), weights));

        Assert.Equal(network, recipe.Network);
        Assert.Equal(weights, read);
    }

    [Fact]
    public void In_eight_bits_a_network_gives_nearly_the_same_map_and_can_be_trained_further()
    {
        var recipe = new DenoiserRecipe(new UNet(UNetStyle.Detector, Width: 32, Depth: 2), new() { Rivals = 1 }) { CropFrames = 64 };
        float[] weights = [.. Seeds.Random(1, "weights").WhiteNoise(Weights.Count(recipe.Layers())).Select(weight => 0.06f * weight)];
        var music = new MusicBank([MusicBank.Compact(Music.Track(1)), MusicBank.Compact(Music.Track(2))]);
        var sound = new Waveform(Music.Track(3).Cut(0, 3).InNoise(-10));
        using Spectrogram magnitude = Cqt.For(recipe.Fingerprint.Cqt).Transform(sound.Samples.Span);
        float[] GainsOf(byte[] onnx)
        {
            using var network = new UNetDenoiser(new OnnxModel("m", onnx, UNetDenoiser.Kind));
            using Denoised result = network.Denoise(magnitude, sound);
            return [.. result.Magnitude.Values.ToArray().Zip(magnitude.Values.ToArray(), (after, before) => MathF.Log(after / before))];
        }

        byte[] wide = UNetExport.ToOnnx(recipe, weights);
        byte[] narrow = EightBitExport.ToOnnx(recipe, wide, new TrainingData(music, new SoundLibrary()));

        Assert.InRange(narrow.Length, 0, wide.Length / 3);
        Assert.InRange(TensorPrimitives.CosineSimilarity(GainsOf(wide), GainsOf(narrow)), 0.99, 0.999999);
        Assert.InRange(TensorPrimitives.Distance(UNetImport.FromOnnx("m", narrow).Weights, weights) / TensorPrimitives.Norm(weights), 0, 0.02);
    }

    [Fact]
    public void The_shipped_models_and_those_of_release_1_can_be_trained_further()
    {
        string[] origins = [ShippedModel.Detector, ShippedModel.Paper, ShippedModel.Denoiser, Fixtures.Path("format-1.onnx")];

        Assert.All(origins.Select(StartingPoint.Find), start => Assert.True(TensorPrimitives.Norm(start.Weights) > 1));
    }

    [Fact]
    public void A_model_with_other_layers_is_refused_by_name()
    {
        Onnx.ModelProto model = Onnx.ModelProto.Parser.ParseFrom(Models.Untrained(Models.TinyDetector, new() { L1 = 1 }));
        Onnx.NodeProto conv = model.Graph.Node.Last(node => node.OpType == "Conv");
        conv.Input.RemoveAt(2);

        ModelException refusal = Assert.Throws<ModelException>(() => UNetImport.FromOnnx("odd.onnx", model.ToByteArray()));

        Assert.Contains("odd.onnx: its layers", refusal.Message);
    }

    [Fact]
    public void A_recording_that_skips_is_in_step_with_its_reference_before_and_after()
    {
        float[] reference = [.. Music.Track(1), .. Music.Track(2)];
        float[] recording = [.. reference.Cut(3.21, 20), .. reference.Cut(51.7, 20)];
        var pair = new PairFiles(Put("phone.wav", recording.InNoise(0)), Put("reference.wav", reference));

        PairBank pairs = PairBank.Load([pair], Music.Rate, default);

        Assert.All([false, true], forValidation =>
        {
            Performance drawn = pairs.Draw(10 * Music.Rate, speed: 1.1, forValidation, Seeds.Random(1, "pair"));
            Assert.InRange(TensorPrimitives.CosineSimilarity(drawn.Clean, drawn.Heard), 0.5, 0.9);
        });
    }

    [Fact]
    public void A_recording_of_other_music_is_refused_by_name()
    {
        var pair = new PairFiles(Put("phone.wav", Music.Hiss(12)), Put("reference.wav", Music.Track(1)));

        Assert.Matches("phone.wav: .* aligned with .*reference.wav", Assert.Throws<AudioException>(() => PairBank.Load([pair], Music.Rate, default)).Message);
    }

    [SkippableFact]
    public async Task The_shipped_detector_is_fine_tuned_on_a_pair_and_then_calibrated()
    {
        WithLibtorch.Need();
        Array.ForEach([1, 2, 3, 4], number => Put($"music/{number}.wav", Music.Track(number)));
        string recording = Put("phone.wav", Music.Track(1).InNoise(0));

        (await ToolAsync("fine-tune", "--pair", recording, At("music/1.wav"), "--out", At("run"), "--steps", "2", "--batch", "1", "--crop-frames", "64", "--loss", "rivals,peaks")).Succeeded();
        (await ToolAsync("calibrate", At("run"), "--music", At("music"), "--count", "18", "--out", At("mine.onnx"))).Succeeded();

        using Detector tuned = Detector.Load(At("run/model.onnx"));
        using Detector calibrated = Detector.Load(At("mine.onnx"));
        Assert.InRange(TensorPrimitives.Distance(StartingPoint.Find(At("mine.onnx")).Weights, StartingPoint.OfShipped(ShippedModel.Detector).Weights), 1e-6, 1);
        Assert.Equal([new PairFiles(recording, At("music/1.wav"))], Checkpoint.Load(At("run")).Data.Pairs);
        Assert.DoesNotContain(tuned.Rule.Formulas.Keys, basis => basis.HasLearnedMap);
        Assert.Equal(2, calibrated.Rule.Formulas.Keys.Count(basis => basis.HasLearnedMap));
    }

    [SkippableFact]
    public async Task A_run_is_exported_in_eight_bits_and_stays_so_when_calibrated()
    {
        WithLibtorch.Need();
        Array.ForEach([1, 2, 3, 4], number => Put($"music/{number}.wav", Music.Track(number)));
        (await ToolAsync("fine-tune", "--music", At("music"), "--out", At("run"), "--steps", "1", "--batch", "1", "--crop-frames", "64", "--loss", "rivals,peaks")).Succeeded();

        (await ToolAsync("export", At("run"), At("narrow.onnx"), "--eight-bit", "--half")).FailedWith("not both");
        (await ToolAsync("export", At("run"), At("narrow.onnx"), "--eight-bit")).Succeeded();
        (await ToolAsync("calibrate", At("narrow.onnx"), "--music", At("music"), "--count", "18", "--out", At("mine.onnx"))).Succeeded();

        using Detector calibrated = Detector.Load(At("mine.onnx"));
        Assert.InRange(new FileInfo(At("mine.onnx")).Length, 1, new FileInfo(At("run/model.onnx")).Length / 3);
        Assert.Equal(2, calibrated.Rule.Formulas.Keys.Count(basis => basis.HasLearnedMap));
    }

    [Theory]
    [InlineData("detector", true)]
    [InlineData("paper", false)]
    [InlineData("denoiser", false)]
    public void Only_the_detector_goes_on_learning_to_search(string shipped, bool learnsToSearch) =>
        Assert.Equal(learnsToSearch, StartingPoint.Find(shipped).Recipe.LearnsToSearch);

    [Fact]
    public async Task What_cannot_be_adapted_gets_one_line()
    {
        string track = Put("music/1.wav", Music.Track(1).Cut(0, 10));
        string mapless = Put("mapless.onnx", Models.Untrained(Models.TinyDetector, new() { L1 = 1 }));
        string detector = Put("detector.onnx", Models.Untrained(Models.TinyDetector, new() { Rivals = 1 }));

        (await ToolAsync("fine-tune", "--out", At("run"), "--pair", track)).FailedWith("--pair takes two files");
        (await ToolAsync("fine-tune", "--out", At("run"), "--pair", track, track)).FailedWith("one short pair");
        (await ToolAsync("fine-tune", Put("cut.onnx", "no model"), "--out", At("run"), "--music", At("music"))).FailedWith("cut.onnx", "damaged");
        (await ToolAsync("calibrate", mapless, "--music", At("music"))).FailedWith("mapless.onnx", "makes no map");
        (await ToolAsync("calibrate", detector, "--music", At("music"))).FailedWith("at least 4 different tracks");
    }

    private static Task<Run> ToolAsync(params string[] arguments) => Run.Of(Run.Built(arguments, "afp-train"));
}
