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
            Stage sweep = Stages.Sweep with { Map = MapKind.Raw };
            double seconds = await LeastSecondsAsync(() => sweep.FindAsync(window, new Scope(catalog.Reader, snapshot), wantedTracks: 1, default));
            Targets.AtMost("a sweep for 10 s on one core, units for 1,000 hours", seconds / unit * 1000 / snapshot.Hours, 0.35);
            return seconds;
        }, default);

        using Spectrogram magnitude = Cqt.For(detector.Network.Cqt).Transform(clip);
        double detectorSeconds = await LeastSecondsAsync(() => Task.Run(() => detector.Network.Denoise(magnitude, new Waveform(clip)).Dispose()));
        Targets.AtMost("the detector on 10 s, units", detectorSeconds / unit, 0.05);

        // Queries with nothing to find run every stage.
        Child run = await QuerySet.IdentifyAsync(afp, largePath, set.Queries.Where(query => query.Condition == QuerySet.Unknown).Take(HardQueries));
        Targets.AtMost("afp's own memory while it queries, MB", run.OwnMegabytes, 1500);
    }

    // The first run reads the peaks and compiles the code.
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
