using Afp.Benchmarks.Support;
using Afp.Fingerprint;
using Afp.Storage;
using Afp.Storage.Segments;
using Afp.Storage.Writing;

namespace Afp.Benchmarks;

/// <summary>Grows one catalogue with filler. The set's references go in first, so the earliest tracks are the ones looked for.</summary>
internal static class ScaleBenchmark
{
    private const int TracksPerCommit = 60;

    public static async Task RunAsync(string afp, string setFolder, string music, string work, string? redis)
    {
        using var scratch = new Scratch();
        var set = new QuerySet(setFolder);
        (string hour, double unit) = await scratch.MeasureUnitAsync(music);
        string path = Path.Join(work, "scale.afp");
        File.Delete(path);
        await Child.RunAsync(afp, "ingest", set.References, "--catalog", path);
        var filler = new Filler(await PeaksOfAsync(music, scratch.NewCatalog()));
        var sizes = new List<Size>();
        await using Catalog catalog = await Catalog.OpenAsync(path);
        foreach (int hours in (int[])[10, 100, 1000])
        {
            double storeSeconds = await GrowAsync(catalog, filler, hours);
            CatalogStats stats = await catalog.GetStatsAsync();
            Console.WriteLine($"\n{stats.Duration.TotalHours:0} hours, of which all but the set's references are filler");
            Targets.AtMost("the file, MB an hour", stats.Bytes / 1e6 / stats.Duration.TotalHours, 2.1);
            (double easy, _) = await QuerySet.CostAsync(afp, path, set.Easy, 2);
            (double whole, Child run) = await QuerySet.CostAsync(afp, path, set.Queries, 1);
            Child ingest = await Child.RunAsync(afp, "ingest", hour, "--catalog", path);
            await Child.RunAsync(afp, "remove", hour, "--catalog", path);
            sizes.Add(new(easy, whole, ingest.CpuSeconds + storeSeconds, QuerySet.Rates(Answer.Of(set.Queries, run.Output))));
            Report(sizes[^1], unit, run);
        }

        Console.WriteLine("\nfrom 10 to 1,000 hours");
        (Size small, Size large) = (sizes[0], sizes[^1]);
        Targets.AtMost("cost of easy queries", large.EasySeconds / small.EasySeconds, 3);
        Targets.AtMost("cost of the whole set", large.WholeSeconds / small.WholeSeconds, 10);
        Targets.AtMost("cost of ingest", large.IngestSeconds / small.IngestSeconds, 1.5);
        Targets.AtMost("the worst condition's loss, points", small.Rates.Where(rate => rate.Key != QuerySet.Unknown).Max(rate => rate.Value - large.Rates[rate.Key]), 5);
        if (redis is not null)
        {
            await MeasureRedisAsync(afp, path, redis, scratch, set, unit);
        }
    }

    /// <summary>Grows a catalogue to a size with filler made from the music, for fitting the acceptance rule.</summary>
    public static async Task FillAsync(string catalogPath, string music, int hours)
    {
        using var scratch = new Scratch();
        var filler = new Filler(await PeaksOfAsync(music, scratch.NewCatalog()));
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        Targets.Show("merging, CPU seconds an hour", await GrowAsync(catalog, filler, hours));
    }

    private static void Report(Size size, double unit, Child run)
    {
        Targets.Show("easy queries a unit", unit / size.EasySeconds);
        Targets.Show("queries a unit over the whole set", unit / size.WholeSeconds);
        Targets.Show("peak MB while querying, the mapped file included", run.PeakMegabytes);
        Targets.Show("ingest of an hour plus its share of merging, units", size.IngestSeconds / unit);
        Targets.AtMost("false matches, %", size.Rates[QuerySet.Unknown], 1);
        Console.WriteLine(string.Join(", ", size.Rates.Select(rate => $"{rate.Key} {rate.Value:0.#}")));
    }

    private static async Task<List<List<Peak>>> PeaksOfAsync(string music, string path)
    {
        await using Catalog catalog = await Catalog.OpenAsync(path);
        using var recognizer = new Recognizer(catalog);
        await recognizer.IngestAllAsync([music]).CountAsync();
        return [.. (await PeakCache.ReadWholeAsync(catalog.Reader.Store, await catalog.Reader.ListAsync(filter: null, default), default)).Select(track => track!.Peaks()).Where(peaks => peaks.Count > 1000)];
    }

    /// <summary>Returns the CPU seconds spent on merging for each hour added.</summary>
    private static async Task<double> GrowAsync(Catalog catalog, Filler filler, int hours)
    {
        CatalogStats before = await catalog.GetStatsAsync();
        double trackHours = Filler.TrackFrames / FingerprintSettings.Default.Cqt.FramesPerSecond() / 3600;
        int count = (int)Math.Ceiling((hours - before.Duration.TotalHours) / trackHours);
        var writer = new CatalogWriter(catalog.Reader, Workload.Bulk, default);
        double mergingSeconds = 0;
        foreach (int[] numbers in Enumerable.Range(before.Tracks, count).Chunk(TracksPerCommit))
        {
            FingerprintedTrack[] tracks = [.. numbers.AsParallel().AsOrdered().Select(filler.Make)];
            var addition = new Addition(tracks, FingerprintSettings.Default);
            mergingSeconds += await CpuSecondsAsync(() => writer.WriteAsync(addition));

            // Building the segment is a part of the ingest that is measured apart.
            mergingSeconds -= await CpuSecondsAsync(() => Task.FromResult(SegmentWriter.Build(0, tracks, FingerprintSettings.Default, catalog.Reader.StoredKinds)));
        }

        mergingSeconds += await CpuSecondsAsync(writer.FinishAsync);
        return mergingSeconds / (count * trackHours);
    }

    private static async Task<double> CpuSecondsAsync(Func<Task> work)
    {
        TimeSpan started = Environment.CpuUsage.TotalTime;
        await work();
        return (Environment.CpuUsage.TotalTime - started).TotalSeconds;
    }

    private static async Task MeasureRedisAsync(string afp, string path, string redis, Scratch scratch, QuerySet set, double unit)
    {
        Console.WriteLine("\nthe same 1,000 hours in Redis, which must be empty");
        await Child.RunAsync(afp, "export", scratch.Path("export"), "--catalog", path);
        Targets.Show("import, s", (await Child.RunAsync(afp, "import", scratch.Path("export"), "--catalog", redis)).WallSeconds);
        string memory = (await Child.RunAsync("redis-cli", "-u", redis, "info", "memory")).Output.Split("used_memory:")[1].Split('\r')[0];
        Targets.AtMost("Redis, MB an hour", double.Parse(memory, null) / 1e6 / 1000, 2.1);
        Targets.Show("the export, MB an hour", new FileInfo(scratch.Path("export")).Length / 1e6 / 1000);
        List<Query> some = [.. set.Queries.Where((_, index) => index % 20 == 0)];
        (double seconds, Child run) = await QuerySet.CostAsync(afp, redis, some, 1);
        Targets.Show("a twentieth of the set: queries a unit, the server aside", unit / seconds);
        Targets.AtMost("answers that differ from the file's", run.Output.Split('\n').Except((await QuerySet.IdentifyAsync(afp, path, some)).Output.Split('\n')).Count(), 0);
    }

    private sealed record Size(double EasySeconds, double WholeSeconds, double IngestSeconds, Dictionary<string, double> Rates);
}
