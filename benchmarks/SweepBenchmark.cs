using System.Diagnostics;
using Afp.Augment.Sounds;
using Afp.Benchmarks.Support;
using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;

namespace Afp.Benchmarks;

/// <summary>What the two dear steps of a hard query cost.</summary>
internal static class SweepBenchmark
{
    private const int ClipSeconds = 10;
    private const int Runs = 15;

    public static async Task RunAsync(string music, string largePath)
    {
        using var scratch = new Scratch();
        (_, double unit) = await scratch.MeasureUnitAsync(music);
        await using Catalog catalog = await Catalog.OpenAsync(largePath);
        using Detector detector = Detector.Load();
        float[] clip = GeneratedMusic.Make(1, ClipSeconds);

        await catalog.Reader.ReadAsync(async snapshot =>
        {
            using QueryWindow window = QueryWindow.Of(clip, snapshot.Manifest.Settings);
            var scope = new Scope(catalog.Reader, snapshot);
            foreach ((string name, Stage stage) in new[] { ("unchanged", Stages.Faint), ("under guesses", Stages.FaintChanged) })
            {
                Stage raw = stage with { Map = MapKind.Raw };
                double seconds = await LeastSecondsAsync(() => raw.FindAsync(window, scope, wantedTracks: 1, default));
                Targets.AtMost($"the cascade for 10 s on one core, {name}, units for 1,000 hours", seconds / unit * 1000 / snapshot.Hours, 0.35);
            }

            return snapshot;
        }, default);

        using Spectrogram magnitude = Cqt.For(detector.Network.Cqt).Transform(clip);
        double detectorSeconds = await LeastSecondsAsync(() => Task.Run(() => detector.Network.Denoise(magnitude, new Waveform(clip)).Dispose()));
        Targets.AtMost("the detector on 10 s, units", detectorSeconds / unit, 0.05);
    }

    // The first run checks the sketches and compiles the code.
    private static async Task<double> LeastSecondsAsync(Func<Task> work)
    {
        double least = double.MaxValue;
        for (int run = 0; run < Runs; run++)
        {
            long started = Stopwatch.GetTimestamp();
            await work();
            least = Math.Min(least, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return least;
    }
}
