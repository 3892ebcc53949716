using System.Diagnostics;
using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Benchmarks.Support;
using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Training.Denoising;
using Afp.Training.Networks;

namespace Afp.Benchmarks;

/// <summary>Single stages, on one core, with ten seconds of music.</summary>
internal static class StageBenchmarks
{
    private const int ClipSeconds = 10;

    // As in the comparison of docs/denoiser.md. Networks that see all of their input are given this much at a time.
    private const int CropFrames = 128;

    private static readonly UNet PapersUNet = new(UNetStyle.Paper, Width: 64, Depth: 4);

    public static void Augment(string data)
    {
        SoundLibrary sounds = Scratch.Sounds(data);
        float[] music = GeneratedMusic.Make(1, ClipSeconds);
        void Degrade(Chain chain, int number) => chain.Run(music, Scratch.SampleRate, sounds, Seeds.Random(1, "speed", number));
        Targets.AtLeast("complete-hard, times real time", ClipSeconds / MeanSeconds(200, number => Degrade(Presets.CompleteHard, number)), 300);
        Targets.Show("phone, times real time", ClipSeconds / MeanSeconds(100, number => Degrade(Presets.Phone, number)));
    }

    public static void Denoiser(string? model)
    {
        using UNetDenoiser shipped = UNetDenoiser.Load(model, ShippedModel.Detector);
        using UNetDenoiser large = Untrained(PapersUNet, out int weightCount);
        var sound = new Waveform(GeneratedMusic.Make(1, ClipSeconds));
        using Spectrogram magnitude = Cqt.For(shipped.Cqt).Transform(sound.Samples.Span);
        double own = MeanSeconds(30, _ => shipped.Denoise(magnitude, sound).Dispose());
        double papers = MeanSeconds(2, _ => large.Denoise(magnitude, sound).Dispose());
        Targets.Show("of which the tones, ms", 1000 * MeanSeconds(30, _ => ToneFeatures.Of(sound, magnitude.Frames, shipped.Cqt).Dispose()));
        Targets.Show("the shipped model, ms", 1000 * own);
        Targets.Show($"the paper's U-Net ({weightCount / 1e6:0.0} M weights), ms", 1000 * papers);
        Targets.AtLeast("times faster", papers / own, 15);
    }

    /// <summary>Akesbi's three networks, at the sizes of the thesis.</summary>
    public static void Networks()
    {
        var sound = new Waveform(GeneratedMusic.Make(1, ClipSeconds));
        foreach (UNet network in new[] { PapersUNet, UNet.Usual(UNetStyle.Pix2pix), UNet.Usual(UNetStyle.MmbAiat) })
        {
            using UNetDenoiser denoiser = Untrained(network, out int weightCount);
            using Spectrogram magnitude = Cqt.For(denoiser.Cqt).Transform(sound.Samples.Span);
            double seconds = MeanSeconds(2, _ => denoiser.Denoise(magnitude, sound).Dispose());
            Targets.Show($"{network.Style} ({weightCount / 1e6:0.00} M weights), ms", 1000 * seconds);
        }
    }

    /// <summary>The same work runs once unmeasured, to load the sounds and compile the code.</summary>
    public static double MeanSeconds(int runs, Action<int> work)
    {
        long started = 0;
        for (int run = 0; run < 2 * runs; run++)
        {
            started = run == runs ? Stopwatch.GetTimestamp() : started;
            work(run % runs);
        }

        return Stopwatch.GetElapsedTime(started).TotalSeconds / runs;
    }

    /// <summary>A network takes as long whatever it has learned.</summary>
    private static UNetDenoiser Untrained(UNet network, out int weightCount)
    {
        var recipe = new DenoiserRecipe(network, new LossWeights { L1 = 1 }) { CropFrames = CropFrames };
        float[] weights = Weights.Initial(recipe.Layers(), 1).Values;
        weightCount = weights.Length;
        return new UNetDenoiser(new OnnxModel($"{network.Style}", UNetExport.ToOnnx(recipe, weights), UNetDenoiser.Kind));
    }
}
