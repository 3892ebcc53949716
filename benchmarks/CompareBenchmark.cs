using System.Text.Json;
using Afp.Audio;
using Afp.Augment;
using Afp.Benchmarks.Support;
using Afp.Dsp;

namespace Afp.Benchmarks;

/// <summary>Lines up two recordings of one hour, each with noise of its own at 10 dB and with 50 ppm between their clocks.</summary>
internal static class CompareBenchmark
{
    private const int Seconds = 3600;
    private const int Length = Seconds * Scratch.SampleRate;
    private const double LagSeconds = 3.2171;
    private const double Drift = 50e-6;
    private const double SnrDb = 10;

    public static async Task RunAsync(string afp, string data)
    {
        using var scratch = new Scratch();
        Random random = Seeds.Random(1, "compare");

        // A noise that both had would be shared audio too.
        List<string> noises = AudioFiles.Require(Path.Join(data, "noise"));
        float[] Noises(int side) => Join(Enumerable.Repeat(noises.Where((_, index) => index % 2 == side), Seconds).SelectMany(paths => paths).Select(Levelled));
        string Recorded(string name, float[] sound, float[] noise) => scratch.Wav(name, [Array.ConvertAll(Recorders.WithNoise(sound, noise, SnrDb), sample => sample / 4)], 2 * Seconds);

        float[] music = Join(Scratch.Endless(Path.Join(data, "music/known")))[..Length];
        (string Name, Func<int, float[]> Noise)[] scenes =
        [
            ("music in hiss", _ => random.WhiteNoise(2 * Length)),
            ("music in real noise", Noises),
        ];
        foreach ((string name, Func<int, float[]> noise) in scenes)
        {
            string first = Recorded("first.wav", music, noise(0));
            string second = Recorded("second.wav", Recorders.Drifting(music, LagSeconds, Drift), noise(1));
            Report(name, await Child.RunAsync(afp, "compare", first, second, "--json"));
        }

        string other = scratch.Wav("other.wav", Scratch.Endless(Path.Join(data, "music/unknown")), Seconds);
        Child unrelated = await Child.RunAsync(afp, "compare", scratch.Wav("first.wav", [music], Seconds), other, "--json");
        Targets.AtMost("unrelated music: spans", JsonElement.Parse(unrelated.Output).GetProperty("spans").GetArrayLength(), 0);
        Targets.Show("unrelated music: CPU, s", unrelated.CpuSeconds);
    }

    private static float[] Levelled(string path)
    {
        float[] samples = AudioReader.ReadMono(path, Scratch.SampleRate);
        float level = Level.Rms(samples) + float.Epsilon;
        return Array.ConvertAll(samples, sample => sample / level);
    }

    /// <summary>A little over an hour.</summary>
    private static float[] Join(IEnumerable<float[]> pieces) => [.. pieces.SelectMany(piece => piece).Take(Length + (60 * Scratch.SampleRate))];

    private static void Report(string name, Child run)
    {
        JsonElement pair = JsonElement.Parse(run.Output);
        JsonElement[] spans = [.. pair.GetProperty("spans").EnumerateArray()];
        static double ErrorMs(JsonElement span, double time) => 1000 * Math.Abs(span.GetProperty("lag").GetDouble() - LagSeconds + ((span.GetProperty("drift").GetDouble() - Drift) * time));

        Targets.Show($"{name}: spans", spans.Length);
        Targets.AtLeast($"{name}: the share of the first", pair.GetProperty("firstShare").GetDouble(), 0.95);
        Targets.AtMost($"{name}: the greater error at the two ends, ms", Math.Max(ErrorMs(spans[0], 0), ErrorMs(spans[^1], Seconds)), 2);
        Targets.Show($"{name}: CPU, s", run.CpuSeconds);
        Targets.Show($"{name}: peak MB", run.PeakMegabytes);
    }
}
