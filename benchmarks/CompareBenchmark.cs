using System.Text.Json;
using Afp.Augment;
using Afp.Benchmarks.Support;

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
        SoundLibrary sounds = Scratch.Sounds(data);
        Random random = Seeds.Random(1, "compare");
        float[] Loops(SoundKind kind) => Join(Enumerable.Range(0, Seconds).Select(_ => sounds[kind].Draw(random, Scratch.SampleRate).AudibleLoop(20 * Scratch.SampleRate, random, out int _)));
        string Recorded(string name, float[] sound, float[] noise) => scratch.Wav(name, [Array.ConvertAll(Recorders.WithNoise(sound, noise, SnrDb), sample => sample / 4)], 2 * Seconds);

        float[] music = Join(Scratch.Endless(Path.Join(data, "music/known")))[..Length];
        (string Name, float[] Sound, Func<float[]> Noise)[] scenes =
        [
            ("music in hiss", music, () => random.WhiteNoise(2 * Length)),
            ("music in real noise", music, () => Loops(SoundKind.Noise)),
        ];
        foreach ((string name, float[] sound, Func<float[]> noise) in scenes)
        {
            string first = Recorded("first.wav", sound, noise());
            string second = Recorded("second.wav", Recorders.Drifting(sound, LagSeconds, Drift), noise());
            Report(name, await Child.RunAsync(afp, "compare", first, second, "--json"));
        }

        string other = scratch.Wav("other.wav", Scratch.Endless(Path.Join(data, "music/unknown")), Seconds);
        Child unrelated = await Child.RunAsync(afp, "compare", scratch.Wav("first.wav", [music], Seconds), other, "--json");
        Targets.AtMost("unrelated music: spans", JsonElement.Parse(unrelated.Output).GetProperty("spans").GetArrayLength(), 0);
        Targets.Show("unrelated music: CPU, s", unrelated.CpuSeconds);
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
