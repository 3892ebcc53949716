using System.Diagnostics;
using Afp.Augment;
using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>The catalogue must hold DATA/music/known, and none of DATA/music/unknown or the further music.</summary>
internal static class MonitorBenchmark
{
    public static async Task RunAsync(string data, string catalogPath, string? moreMusic)
    {
        using var scratch = new Scratch();
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        using var recognizer = new Recognizer(catalog);
        var broadcasts = new Broadcasts(data);
        async Task<List<Occurrence>> MonitorAsync(string name, IEnumerable<float[]> pieces, int seconds)
        {
            string path = scratch.Wav($"{name}.wav", pieces, seconds);
            TimeSpan started = Process.GetCurrentProcess().TotalProcessorTime;
            List<Occurrence> found = await recognizer.MonitorAsync(path).ToListAsync();
            Targets.AtLeast($"{name}: times real time on one core", seconds / (Process.GetCurrentProcess().TotalProcessorTime - started).TotalSeconds, 40);
            return found;
        }

        (float[] samples, List<Play> plays) = broadcasts.TalkOver(3600, Seeds.Random(1, "talk"));
        Score("talk-over", plays, await MonitorAsync("talk-over", [samples], 3600), leastRecall: 0.85);
        (samples, plays) = broadcasts.ClubMix(1800, Seeds.Random(1, "club"));
        Score("club", plays, await MonitorAsync("club", [samples], 1800), leastRecall: 0.9);
        List<Occurrence> phantoms = await MonitorAsync("nothing", broadcasts.NothingToFind(moreMusic, Seeds.Random(1, "nothing")), 36_000);
        phantoms.ForEach(Console.WriteLine);
        Targets.AtMost("occurrences in ten hours with nothing to find", phantoms.Count, 0);
    }

    private static void Score(string name, List<Play> plays, List<Occurrence> found, double leastRecall)
    {
        static HashSet<(string, int)> Seconds(IEnumerable<Play> all) =>
            [.. all.SelectMany(play => Enumerable.Range((int)Math.Round(play.Start), (int)Math.Round(play.End) - (int)Math.Round(play.Start)).Select(second => (play.Track, second)))];
        HashSet<(string, int)> truth = Seconds(plays), reported = Seconds(found.Select(one => new Play(Path.GetFileName(one.Match.Track.Path), one.Start.TotalSeconds, one.End!.Value.TotalSeconds)));
        double right = reported.Count(truth.Contains);
        Targets.AtLeast($"{name}: precision by the second", right / reported.Count, 0.95);
        Targets.AtLeast($"{name}: recall by the second", right / truth.Count, leastRecall);
        Targets.Show($"{name}: occurrences reported for {plays.Count} played", found.Count);
    }
}
