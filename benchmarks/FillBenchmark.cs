using Afp.Benchmarks.Support;
using Afp.Fingerprint;
using Afp.Storage;
using Afp.Storage.Writing;

namespace Afp.Benchmarks;

/// <summary>Grows a catalogue with filler, as one long ingest would, and measures the merging. It goes on from any size, so it may be stopped.</summary>
internal sealed class FillBenchmark(Catalog catalog)
{
    private const int TracksPerCommit = 60;
    private const double MostOwnMegabytes = 1500;

    private static readonly double TrackHours = Filler.TrackFrames / FingerprintSettings.Default.Cqt.FramesPerSecond() / 3600;

    private TimeSpan _merging;
    private double _ownBytes;

    /// <summary>The filler is made from the peaks in the catalogue <paramref name="musicPath"/>.</summary>
    public static async Task RunAsync(string catalogPath, string musicPath, int hours)
    {
        Filler filler = await Filler.OfAsync(musicPath);
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        await new FillBenchmark(catalog).GrowAsync(filler, hours);
    }

    private async Task GrowAsync(Filler filler, int hours)
    {
        CatalogStats before = await catalog.GetStatsAsync();
        int count = Math.Max(0, (int)Math.Ceiling((hours - before.Duration.TotalHours) / TrackHours));
        foreach (int[] numbers in Enumerable.Range(before.Tracks, count).Chunk(TracksPerCommit))
        {
            FingerprintedTrack[] tracks = [.. numbers.AsParallel().AsOrdered().Select(filler.Make)];
            var writer = new CatalogWriter(catalog.Reader, Workload.Edit, default);
            await writer.WriteAsync(new Addition(tracks, FingerprintSettings.Default));
            await MergeAsync(writer);
        }

        await MergeAsync(new CatalogWriter(catalog.Reader, Workload.Bulk, default));
        Targets.Show("merging, CPU seconds for each hour added", _merging.TotalSeconds / (Math.Max(count, 1) * TrackHours));
        Targets.AtMost("the most memory of its own while merging, MB", _ownBytes / 1e6, MostOwnMegabytes);
    }

    private async Task MergeAsync(CatalogWriter writer)
    {
        TimeSpan started = Environment.CpuUsage.TotalTime;
        Task merged = Task.Run(writer.FinishAsync);
        while (await Task.WhenAny(merged, Task.Delay(100)) != merged)
        {
            _ownBytes = Math.Max(_ownBytes, Child.StatusBytes(Environment.ProcessId, "RssAnon"));
        }

        await merged;
        _merging += Environment.CpuUsage.TotalTime - started;
    }
}
