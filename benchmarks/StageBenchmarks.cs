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
        var paper = new DenoiserRecipe(new UNet(UNetStyle.Paper, 64, 4), new LossWeights { L1 = 1 });
        Weights weights = Weights.Initial(paper.Network.Describe().Layers, 1);
        using UNetDenoiser shipped = UNetDenoiser.Load(model, ShippedModel.Detector);
        using var large = new UNetDenoiser(new OnnxModel("the paper's U-Net", UNetExport.ToOnnx(paper, weights.Values), UNetDenoiser.Kind));
        var sound = new Waveform(GeneratedMusic.Make(1, ClipSeconds));
        using Spectrogram magnitude = Cqt.For(shipped.Cqt).Transform(sound.Samples.Span);
        double own = MeanSeconds(30, _ => shipped.Denoise(magnitude, sound).Dispose());
        double papers = MeanSeconds(2, _ => large.Denoise(magnitude, sound).Dispose());
        Targets.Show("of which the tones, ms", 1000 * MeanSeconds(30, _ => ToneFeatures.Of(sound, magnitude.Frames, shipped.Cqt).Dispose()));
        Targets.Show("the shipped model, ms", 1000 * own);
        Targets.Show($"the paper's U-Net ({weights.Values.Length / 1e6:0.0} M weights), ms", 1000 * papers);
        Targets.AtLeast("times faster", papers / own, 15);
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
}
