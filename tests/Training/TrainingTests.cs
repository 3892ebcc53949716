using Afp.Augment;
using Afp.Denoiser.Restoration;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.Fingerprint;
using Afp.Training;
using Afp.Training.Denoising;
using Afp.Training.Networks;

namespace Afp.Tests.TrainingTests;

[Collection(WithLibtorch.Name)]
public class TrainingTests : TempFolder
{
    private static readonly DenoiserRecipe Tiny = new(new UNet(UNetStyle.Light, 16, 1), new() { L1 = 1, Peaks = 1, Match = 0.2 }) { CropFrames = 64, Presets = ["noise-hard"], SingingShare = 0 };

    [SkippableFact]
    public void A_tiny_network_beats_no_denoiser_on_music_that_it_has_not_seen()
    {
        Checkpoint trained = Train(Start(new Schedule(200, 4, 0.01) { ValidationBatches = 1 }));
        using var frontEnds = new FrontEndList(["none"], [Put("tiny.onnx", trained.ToOnnx())]);
        float[] clean = Music.Track(9), noisy = clean.Through(Presets.NoiseHard);
        Analysis truth = Analysis.Of(clean, FingerprintSettings.Default);
        Analysis[] seen = [.. frontEnds.Select(frontEnd => frontEnd.Analyse(noisy, FingerprintSettings.Default))];
        Assert.InRange(PeakScore.Of(truth.Final, seen[1].Final).F1 / PeakScore.Of(truth.Final, seen[0].Final).F1, 1.05, 10);
        Assert.InRange(ImageScore.Of(truth.Magnitude, seen[1].Magnitude).L1 / ImageScore.Of(truth.Magnitude, seen[0].Magnitude).L1, 0, 0.5);
    }

    [SkippableFact]
    public void A_run_that_was_stopped_resumes_exactly()
    {
        Checkpoint start = Start(new Schedule(6, 2, 0.01) { ValidationBatches = 1 });
        Train(start, stopAfter: 3).Save(Root);
        Assert.Equal(3, Checkpoint.Load(Root).Step);
        Assert.Equal(Train(start).Weights, Train(Checkpoint.Load(Root)).Weights);
    }

    [SkippableFact]
    public async Task The_tool_trains_fine_tunes_and_exports_both_networks()
    {
        WithLibtorch.Need();
        Array.ForEach([1, 2, 3], number => Put($"music/{number}.wav", Music.Track(number)));
        Task<Run> ToolAsync(params string[] arguments) => Run.Of(Run.Built(arguments, "afp-train"));
        string[] brief = ["--steps", "2", "--batch", "1"];
        (await ToolAsync(["train", "--music", At("music"), "--out", At("l1"), "--style", "paper", "--width", "4", "--depth", "2", "--loss", "l1", "--crop-frames", "64", .. brief])).Succeeded();
        (await ToolAsync(["fine-tune", At("l1"), "--out", At("tversky"), "--loss", "tversky,extracted-tversky,final-tversky,peak-tversky", "--alpha", "0.9", .. brief])).Succeeded();
        (await ToolAsync("export", At("tversky"), At("mine.onnx"))).Succeeded();
        (await ToolAsync("export", At("tversky"), At("narrow.onnx"), "--eight-bit")).FailedWith("styles light and detector");
        (await ToolAsync(["expander", "--music", At("music"), "--out", At("noise"), .. brief])).Succeeded();
        (await ToolAsync(["expander", "--from", At("noise"), "--out", At("settings"), .. brief])).Succeeded();
        (await ToolAsync("train", "--music", At("music"), "--out", At("l1"))).FailedWith("holds a run already");
        (await ToolAsync("resume", Put("bad.zip", "no zip"))).FailedWith("bad.zip", "not a checkpoint");

        Assert.Equal(File.ReadAllBytes(At("tversky/model.onnx")), File.ReadAllBytes(At("mine.onnx")));
        Assert.True(new FileInfo(At("l1/losses.png")).Length > 5000);
        Assert.Equal(0.9, Checkpoint.Load(At("tversky")).Denoiser.Losses.Alpha);
        using var restorer = new Restorer(new(Methods.LearnedExpander) { ModelPath = At("settings/model.onnx") });
        Assert.Equal(Music.Rate, restorer.Apply(Music.Hiss(1), Music.Rate).Length);
    }

    private static Checkpoint Start(Schedule schedule) => new(schedule, new([], [])) { Denoiser = Tiny, Weights = Weights.Initial(Tiny.Network.Describe().Layers, 1).Values };

    private static Checkpoint Train(Checkpoint state, int stopAfter = -1)
    {
        WithLibtorch.Need();
        using var stop = new CancellationTokenSource();
        var music = new MusicBank([.. Enumerable.Range(1, 6).Select(number => MusicBank.Compact(Music.Track(number)))]);
        void Stepped(int step, double loss)
        {
            if (step == stopAfter)
            {
                stop.Cancel();
            }
        }

        return new Trainer(state.TaskFor(new TrainingData(music, Music.Sounds)), TorchSharp.torch.CPU, 1) { Stepped = Stepped }.Run(state, stop.Token);
    }
}
