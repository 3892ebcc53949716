using System.Diagnostics;
using Afp.Augment.Sounds;
using Afp.Benchmarks.Support;
using Afp.Denoiser;
using Afp.Fingerprint;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;

namespace Afp.Benchmarks;

/// <summary>What the two dear steps of a hard query cost, and the memory that sweeping a large catalogue takes.</summary>
internal static class SweepBenchmark
{
    private const int ClipSeconds = 10;
    private const int Runs = 15;
    private const int HardQueries = 30;

    public static async Task RunAsync(string afp, string setFolder, string largePath)
    {
        using var scratch = new Scratch();
        var set = new QuerySet(setFolder);
        (_, double unit) = await scratch.MeasureUnitAsync(set.References);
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

        // Queries with nothing to find run every stage.
        Child run = await QuerySet.IdentifyAsync(afp, largePath, set.Queries.Where(query => query.Condition == QuerySet.Unknown).Take(HardQueries));
        Targets.AtMost("afp's own memory while it queries, MB", run.OwnMegabytes, 1500);

        Child alone = await QuerySet.IdentifyAsync(afp, largePath, set.Queries.Where(query => query.Condition == QuerySet.Unknown).Take(1));
        Targets.AtMost("a whole process for one unknown clip, units", alone.CpuSeconds / unit, 1.5);
        Targets.AtMost("its peak memory, the mapped file included, MB", alone.PeakMegabytes, 600);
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
