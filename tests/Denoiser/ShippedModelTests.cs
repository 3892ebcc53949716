using System.Numerics.Tensors;
using Afp.Augment;
using Afp.Denoiser;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.Fingerprint;
using Afp.Recognition.Monitoring;
using Afp.Recognition.Queries;
using Afp.Recognition.Searching;
using Afp.Training.Denoising;

namespace Afp.Tests.DenoiserTests;

public class ShippedModelTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly FingerprintSettings Settings = FingerprintSettings.Default;

    [Fact]
    public void Blocks_leave_no_seams()
    {
        using UNetDenoiser denoiser = UNetDenoiser.Load(null, ShippedModel.Detector);
        var sound = new Waveform(Music.Track(1).Cut(0, 17).InNoise(0));
        using Spectrogram magnitude = Cqt.For(Settings.Cqt).Transform(sound.Samples.Span);
        using Denoised whole = denoiser.Denoise(magnitude, sound), blocks = denoiser.Denoise(magnitude, sound, blockFrames: 250);
        Assert.InRange(Music.LargestDifference(whole.Evidence.Values, blocks.Evidence.Values), 0, 1e-4);
        Assert.InRange(Music.LargestDifference(whole.Magnitude.Values, blocks.Magnitude.Values), 0, 1e-4);
    }

    [Fact]
    public void Windows_that_are_joined_give_nearly_the_map_of_the_whole_without_the_network()
    {
        using Detector detector = Detector.Load();
        float[] sound = Music.Track(1).Cut(0, 24).InNoise(-5);
        int hop = Settings.Cqt.HopSamples;
        PlacedWindow[] parts =
            [.. PlacedWindow.SpansOver(sound.Length / hop).Select(span => new PlacedWindow(span.Start, QueryWindow.Of(sound.AsMemory((span.Start * hop)..(span.End * hop)), Settings)))];
        using QueryWindow whole = PlacedWindow.Join(parts).Window;
        whole.Denoise(0, detector.Network);

        Array.ForEach(parts, part => part.Window.Denoise(0, detector.Network));
        using QueryWindow joined = PlacedWindow.Join(parts).Window;
        joined.Denoise(0, detector.Network);

        Assert.InRange(TensorPrimitives.CosineSimilarity(whole.View(0).LearnedMap.Values, joined.View(0).LearnedMap.Values), 0.97, 0.99999);
    }

    [Fact]
    public void It_recovers_peaks_that_noise_hides()
    {
        using var frontEnds = new FrontEndList(["none", "unet"], []);
        float[] clean = Music.Track(2).Cut(0, 20), degraded = clean.Through(Presets.CompleteHard);
        double[] f1 = [.. frontEnds.Select(frontEnd => PeakScore.Of(Analysis.Of(clean, Settings).Final, frontEnd.Analyse(degraded, Settings).Final).F1)];
        Assert.True(f1[1] > 1.25 * f1[0], $"{f1[1]} against {f1[0]}");
    }

    [Fact]
    public async Task A_model_that_is_damaged_or_does_not_fit_is_refused_by_name()
    {
        Task<Run> IdentifyAsync(string model) => Run.Afp("identify", library.At("music/1.wav"), "--catalog", library.Location, "--model", model);
        (await IdentifyAsync(Put("cut.onnx", Untrained(Settings)[..2000]))).FailedWith("cut.onnx", "damaged");
        (await IdentifyAsync(Put("other.onnx", Untrained(Settings with { Cqt = new() { Bins = 128 } })))).FailedWith("other.onnx", "other CQT settings");
        (await IdentifyAsync(At("absent.onnx"))).FailedWith("absent.onnx", "no such");
        Assert.Contains("of the kind 'expander'", Assert.Throws<ModelException>(() => new OnnxModel("m", Untrained(Settings), "expander")).Message);
    }

    [Fact]
    public async Task A_format_1_model_with_only_the_denoised_CQT_leaves_the_search_to_the_raw_map_and_says_so()
    {
        var log = new RecordingLogger();
        using var recognizer = new Recognizer(library.Catalog, new() { ModelPath = Fixtures.Path("format-1.onnx"), Logger = log });

        Assert.Empty(await recognizer.IdentifyAsync(Music.Track(9).Cut(0, 8), Music.Rate));
        Library.AssertIs(await recognizer.IdentifyAsync(Music.Track(1).Cut(9, 8).InNoise(-10), Music.Rate), "1", 9);

        Assert.Contains("format-1.onnx: the model makes no map to search by", Assert.Single(log.Lines).Text);
    }

    [Fact]
    public async Task Asking_for_CUDA_without_it_falls_back_with_one_line()
    {
        Run run = (await Run.Afp("identify", Put("q.wav", Music.Track(1).Cut(0, 5)), "--catalog", library.Location, "--device", "cuda")).Succeeded();
        Assert.EndsWith("using the CPU", Assert.Single(run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)));
    }

    [SkippableFact]
    public async Task Running_a_model_leaves_no_telemetry_in_the_home_folder()
    {
        Tools.NeedLinux();
        string home = Directory.CreateDirectory(At("home")).FullName;
        var info = Run.Info(["denoise", Put("in.wav", Music.Hiss(1)), At("out.wav"), "--method", "unet"]);

        // ONNX Runtime also keeps quiet wherever it sees a build server's variables, so the program gets almost none.
        foreach (string name in info.Environment.Keys.Where(name => name is not ("PATH" or "DOTNET_ROOT")).ToList())
        {
            info.Environment.Remove(name);
        }

        info.Environment["HOME"] = home;
        (await Run.Of(info)).Succeeded();
        Assert.Empty(Directory.GetFiles(home, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void Afp_does_not_depend_on_libtorch() => Assert.DoesNotContain("torch", File.ReadAllText(Path.Join(AppContext.BaseDirectory, "afp.deps.json")), StringComparison.OrdinalIgnoreCase);

    private static byte[] Untrained(FingerprintSettings settings) => Models.Untrained(new UNet(UNetStyle.Light, 8, 1), new() { L1 = 1 }, settings);
}
