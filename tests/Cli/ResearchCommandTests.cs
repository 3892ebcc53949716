using System.Text.RegularExpressions;
using Afp.Audio;
using Afp.Dsp;
using Afp.Evaluation.Metrics;

namespace Afp.Tests.CliTests;

public class ResearchCommandTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly float[] Clip = Music.Track(2).Cut(12, 4);

    [Fact]
    public async Task Augment_gives_one_output_for_a_seed_on_any_threads_and_never_replaces_an_input()
    {
        Array.ForEach(["in/a.wav", "in/sub/b.wav", "in/sub/c.wav"], name => Put(name, Music.Interleave(Clip, Clip), 22050, 2));
        async Task<byte[]> AugmentAsync(string seed, string threads)
        {
            Run run = (await Run.Afp("augment", At("in"), At("out"), "--seed", seed, "--threads", threads, "--json")).Succeeded();
            Assert.Contains("simulated rooms", run.Errors);
            Assert.Contains("\"name\":\"snrDb\"", run.Lines[2]);
            return File.ReadAllBytes(At("out/sub/c.wav"));
        }

        byte[] first = await AugmentAsync("1", "1");
        Assert.Equal(first, await AugmentAsync("1", "4"));
        Assert.NotEqual(first, await AugmentAsync("2", "1"));
        (await Run.Afp("augment", At("in"), At("in"))).FailedWith("would replace an input");
        (await Run.Afp("augment", At("in/a.wav"), At("in/sub/../a.wav"))).FailedWith("would replace an input");
        (await Run.Afp("augment", At("in"), At("out"), "--preset", Put("bad.json", "[{\"type\":\"echo\"}]"))).FailedWith("bad.json", "echo");
    }

    [Fact]
    public async Task Evaluate_peaks_of_a_chain_that_changes_nothing_is_perfect_and_its_report_stands_alone()
    {
        string chain = Put("same.json", """{"name": "<b>same</b>", "steps": [{"type": "gain", "gainDb": 0}]}""");
        Run run = (await Run.Afp("evaluate", "peaks", "--music", library.At("music"), "--preset", chain, "--front-end", "none", "--count", "1", "--seconds", "3", "--json", "--report", At("r.html"))).Succeeded();
        Assert.Equal(["extracted", "final"], run.Json.Select(row => row.GetProperty("stage").GetString()));
        Assert.All(run.Json, row => Assert.All(["precision", "recall", "f1", "cqtSsim", "quadSurvival"], name => Assert.Equal(1, row.GetProperty(name).GetDouble())));
        string page = File.ReadAllText(At("r.html"));
        Assert.Equal(5, Regex.Count(page, "src=\"data:image/png"));
        Assert.DoesNotMatch("<b>same|(src|href)=\"(?!data:)", page);
    }

    [Fact]
    public async Task Evaluate_identify_finds_all_in_light_noise_and_none_in_overwhelming_noise()
    {
        Run run = await Run.Afp("evaluate", "identify", "--music", library.At("music"), "--preset", "noise-light", "--snr", "10,-50", "--seconds", "4", "--front-end", "none", "--front-end", "wiener", "--count", "4", "--json");
        Assert.Equal([1, 1, 0, 0], run.Succeeded().Json.Select(row => row.GetProperty("right").GetDouble()));
        Assert.All(run.Json, row => Assert.Equal(0, row.GetProperty("wrong").GetDouble() + row.GetProperty("falseMatch").GetDouble()));
    }

    [Fact]
    public async Task Evaluate_scores_a_pair_and_the_sound_of_a_method()
    {
        Run pair = (await Run.Afp("evaluate", "peaks", library.At("music/2.wav"), Put("noisy.wav", Clip.InNoise(20)), "--front-end", "none", "--json")).Succeeded();
        Assert.Contains("starts at 12.000 s", pair.Errors);
        Assert.InRange(pair.Json[1].GetProperty("f1").GetDouble(), 0.7, 0.99);
        Run audio = (await Run.Afp("evaluate", "audio", "--music", library.At("music"), "--method", "wiener", "--count", "2", "--json")).Succeeded();
        Assert.Equal(5, audio.Json[0].GetProperty("siSdr").GetDouble(), 0.1);
        Assert.InRange(audio.Json[1].GetProperty("siSdrGain").GetDouble(), 3, 20);
    }

    [Fact]
    public async Task Evaluate_audio_takes_a_preset_that_keeps_time()
    {
        string[] evaluate = ["evaluate", "audio", "--music", library.At("music"), "--count", "2", "--seconds", "3", "--json"];
        string faster = Put("faster.json", """[{"type": "speed", "factor": 1.1}]""");

        Run tape = (await Run.Afp([.. evaluate, "--preset", "tape", "--snr", "10"])).Succeeded();

        var rows = tape.Json.ToDictionary(row => row.GetProperty("method").GetString());
        Assert.DoesNotContain("lms", rows.Keys);
        Assert.Equal("tape", rows["none"].GetProperty("preset").GetString());
        Assert.Equal(10, rows["none"].GetProperty("siSdr").GetDouble(), 1.5);
        Assert.All(["mrs", "l1"], distance => Assert.InRange(rows["wiener"].GetProperty(distance).GetDouble(), 0.01, 0.9 * rows["none"].GetProperty(distance).GetDouble()));
        (await Run.Afp([.. evaluate, "--preset", "tape", "--method", "lms"])).FailedWith("lms needs a recording of the noise");
        (await Run.Afp([.. evaluate, "--preset", faster])).FailedWith("faster changes the speed");
    }

    [Fact]
    public async Task Evaluate_audio_measures_the_model_that_it_is_given()
    {
        string idle = Put("idle.onnx", Models.Untrained(new(Training.Denoising.UNetStyle.Light, 8, 1), new() { L1 = 1 }));
        string[] evaluate = ["evaluate", "audio", "--music", library.At("music"), "--count", "1", "--seconds", "3", "--json"];
        async Task<double> GainDbAsync(params string[] more) =>
            (await Run.Afp([.. evaluate, "--method", "unet", .. more])).Succeeded().Json[1].GetProperty("siSdrGain").GetDouble();

        Assert.InRange(await GainDbAsync(), 3, 20);
        Assert.Equal(0, await GainDbAsync("--model", idle), 0.5);
        (await Run.Afp([.. evaluate, "--model", idle])).FailedWith("--model needs just one --method");
    }

    [Fact]
    public async Task Inspect_draws_three_panels_for_a_match()
    {
        Assert.Contains("2 at 0:12.0", (await Run.Afp("inspect", Put("q.wav", Clip), "--png", At("q.png"), "--catalog", library.Location)).Succeeded().Output);
        using var picture = new ScottPlot.Image(At("q.png"));
        Assert.Equal(3 * 480, picture.Height);
    }

    [Fact]
    public async Task Denoise_uses_a_named_stretch_keeps_the_length_and_does_not_clip()
    {
        float[] clean = [.. Music.Silence(1), .. Clip.Times(3)], noisy = clean.Plus(Music.Hiss(5).Times(4));
        string input = Put("in.wav", Wav.Of(noisy, bits: 32, isFloat: true));
        Assert.Contains("does not clip", (await Run.Afp("denoise", input, At("out.wav"), "--noise-at", "0-1")).Succeeded().Errors);
        float[] output = AudioReader.ReadMono(At("out.wav"), Music.Rate);
        Assert.InRange(Level.Peak(output), 0.9, 1);
        Assert.InRange(AudioMetrics.SiSdrDb(clean, output) - AudioMetrics.SiSdrDb(clean, noisy), 4, 30);
        Assert.Contains("--ratio", (await Run.Afp("denoise", input, At("out.wav"), "--method", "learned-expander")).Succeeded().Errors);
    }

    [Fact]
    public async Task Denoise_that_fails_leaves_no_output_and_the_old_one_whole()
    {
        (string input, string old) = (Put("in.wav", Wav.Of([.. Music.Track(1), .. Enumerable.Repeat(float.NaN, 20 * Music.Rate)], bits: 32, isFloat: true)), Put("old.wav", "earlier"));
        (await Run.Afp("denoise", input, old)).FailedWith("in.wav", "NaN");
        (await Run.Afp("denoise", input, input)).FailedWith("would replace an input");
        (await Run.Afp("denoise", input, At("new.wav"), "--method", "lms")).FailedWith("--reference");
        Assert.Equal(("earlier", 2), (File.ReadAllText(old), Directory.GetFiles(Root).Length));
    }
}
