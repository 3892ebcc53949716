using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>What ingesting, querying and starting cost, against the set's own tracks and beside fpcalc in the same run.</summary>
internal sealed class SpeedBenchmark(string afp, QuerySet set, Scratch scratch, double unitSeconds)
{
    private const int Runs = 5;
    private const int Clips = 9;

    private readonly string _catalog = scratch.NewCatalog();

    public static async Task RunAsync(string afp, string setFolder)
    {
        using var scratch = new Scratch();
        var set = new QuerySet(setFolder);
        (string hour, double unitSeconds) = await scratch.MeasureUnitAsync(set.References);
        var benchmark = new SpeedBenchmark(afp, set, scratch, unitSeconds);
        await benchmark.MeasureIngestAsync(hour);
        await benchmark.MeasureQueriesAsync();
    }

    private async Task MeasureIngestAsync(string hour)
    {
        Task<Child> IngestAsync(string path) => Child.BestOfAsync(Runs, () => Child.RunAsync(afp, "ingest", path, "--catalog", scratch.NewCatalog()));

        Targets.AtMost("ingest an hour of 16 kHz WAV, units", (await IngestAsync(hour)).CpuSeconds / unitSeconds, 0.6);

        string mp3 = scratch.Path("hour.mp3");
        await Child.RunAsync("ffmpeg", "-v", "error", "-nostdin", "-i", hour, "-ar", "44100", "-ac", "2", "-b:a", "192k", mp3);
        Child peer = await Child.BestOfAsync(Runs, () => Child.RunAsync("fpcalc", "-length", "0", "-raw", mp3));
        Targets.AtMost("ingest an hour of 44.1 kHz stereo MP3, against fpcalc", (await IngestAsync(mp3)).CpuSeconds / peer.CpuSeconds, 1.2);
    }

    private async Task MeasureQueriesAsync()
    {
        await Child.RunAsync(afp, "ingest", set.References, "--catalog", _catalog);
        Targets.AtLeast("easy queries a unit", unitSeconds / (await QuerySet.CostAsync(afp, _catalog, set.Easy, Runs)).Seconds, 260);

        await MeasureWholeSetAsync("quick", Runs, leastPerUnit: 200);
        await MeasureWholeSetAsync("normal", runs: 1, leastPerUnit: 35);

        Targets.AtMost("one process on an easy clip, units", await ProcessUnitsAsync("noise-light"), 0.15);
        Targets.AtMost("one process on a hard clip, units", await ProcessUnitsAsync("complete-hard"), 0.5);
        Targets.AtMost("one process on a clip with nothing to find, units", await ProcessUnitsAsync(QuerySet.Unknown), 0.5);
    }

    private async Task MeasureWholeSetAsync(string effort, int runs, double leastPerUnit)
    {
        (double seconds, Child run) = await QuerySet.CostAsync(afp, _catalog, set.Queries, runs, "--effort", effort);
        Targets.AtLeast($"the whole set at --effort {effort}, queries a unit", unitSeconds / seconds, leastPerUnit);

        Dictionary<string, double> rates = QuerySet.Rates(Answer.Of(set.Queries, run.Output));
        Console.WriteLine(string.Join(", ", rates.Select(rate => $"{rate.Key} {rate.Value:0.#}")));
        rates.Remove(QuerySet.Unknown);
        Targets.AtLeast("  right, the mean of the conditions, %", rates.Values.Average(), 65);
    }

    /// <summary>The mean over the first few clips of a condition, each in a process of its own.</summary>
    private async Task<double> ProcessUnitsAsync(string condition)
    {
        var seconds = new List<double>();
        foreach (Query clip in set.Queries.Where(query => query.Condition == condition).Take(Clips))
        {
            seconds.Add((await Child.BestOfAsync(Runs, () => QuerySet.IdentifyAsync(afp, _catalog, [clip]))).CpuSeconds);
        }

        return seconds.Average() / unitSeconds;
    }
}
