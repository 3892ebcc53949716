using System.Diagnostics;
using Afp.Benchmarks.Support;
using Afp.Fingerprint;
using Afp.Server;
using Afp.Storage;
using Afp.Storage.Writing;
using Afp.UserInput;

namespace Afp.Benchmarks;

/// <summary>What tags cost in a large catalogue.</summary>
internal static class TagBenchmark
{
    private const int ManyTracks = 100_000;
    private const string Condition = "owner=us";

    /// <summary>Tags a tenth of a catalogue that holds the set's references and filler, and identifies the set with and without that filter.</summary>
    public static async Task WhereAsync(string afp, string setFolder, string large)
    {
        var set = new QuerySet(setFolder);
        await TagTenthAsync(large);
        (string Name, List<Query> Queries, int Runs)[] loads = [("one easy query", set.Easy[..1], 5), ("the easy queries", set.Easy, 3), ("the whole set", set.Queries, 1)];
        foreach ((string name, List<Query> queries, int runs) in loads)
        {
            Child whole = await Child.BestOfAsync(runs, () => QuerySet.IdentifyAsync(afp, large, queries));
            Child narrowed = await Child.BestOfAsync(runs, () => QuerySet.IdentifyAsync(afp, large, queries, "--where", Condition));
            Targets.Show($"{name}, {queries.Count}, with no filter: CPU, s", whole.CpuSeconds);
            Targets.AtMost($"{name}, narrowed: CPU against that", narrowed.CpuSeconds / whole.CpuSeconds, 1);
        }
    }

    /// <summary>Lists and pages 100,000 tracks with seven tags each.</summary>
    public static async Task ListAsync(string afp)
    {
        using var scratch = new Scratch();
        string path = scratch.NewCatalog();
        await using Catalog catalog = await Catalog.OpenAsync(path);
        await FillAsync(catalog);
        foreach (string options in (string[])["", "--json", "--json --where code=0000007"])
        {
            string[] arguments = ["list", "--catalog", path, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
            Targets.AtMost($"list {options}: CPU, s", (await Child.BestOfAsync(3, () => Child.RunAsync(afp, arguments))).CpuSeconds, 3);
        }

        using var recognizer = new Recognizer(catalog);
        await using WebServer server = await WebServer.StartAsync(catalog, recognizer, new() { Urls = "http://127.0.0.1:0" }, new Afp.Recognition.LineLogger(Console.Error.WriteLine));
        using var client = new HttpClient { BaseAddress = new Uri(server.Urls.Single()), DefaultRequestHeaders = { Authorization = new("Bearer", server.RunKey) } };
        Targets.AtMost("the first page of /v1/tracks, s", await TimeAsync(client, ""), 3);
        Targets.AtMost("a later page, s", await TimeAsync(client, "offset=90000"), 0.05);
        Targets.AtMost("a page with where, s", await TimeAsync(client, "where=genre%3D7"), 0.2);
        Targets.AtMost("a page with q, s", await TimeAsync(client, "q=song+777"), 0.5);
        await catalog.TagAsync([TrackIds.Format(7)], [TagSets.Split(Condition)]);
        Targets.AtMost("the first page after a change, s", await TimeAsync(client, ""), 0.5);
    }

    private static async Task<double> TimeAsync(HttpClient client, string query)
    {
        long began = Stopwatch.GetTimestamp();
        await client.GetStringAsync($"/v1/tracks?{query}");
        return Stopwatch.GetElapsedTime(began).TotalSeconds;
    }

    private static async Task TagTenthAsync(string path)
    {
        await using Catalog catalog = await Catalog.OpenAsync(path);
        List<Track> tracks = await catalog.ListAsync().OrderBy(track => track.Path.StartsWith("filler/", StringComparison.Ordinal)).ThenBy(track => track.Id).ToListAsync();
        double hoursLeft = tracks.Sum(track => track.Duration.TotalHours) / 10;
        await catalog.TagAsync([.. tracks.TakeWhile(track => (hoursLeft -= track.Duration.TotalHours) >= 0).Select(track => track.Id)], [TagSets.Split(Condition)]);
    }

    private static async Task FillAsync(Catalog catalog)
    {
        var writer = new CatalogWriter(catalog.Reader, Workload.Bulk, default);
        foreach (int[] numbers in Enumerable.Range(0, ManyTracks).Chunk(5000))
        {
            await writer.WriteAsync(new Addition([.. numbers.Select(TrackOf)], FingerprintSettings.Default));
        }

        await writer.FinishAsync();
    }

    // Listing reads no peaks, so these have none.
    private static FingerprintedTrack TrackOf(int number)
    {
        var track = new Track(TrackIds.Format((ulong)number), $"/music/Artist {number / 100}/Album {number / 10}/{number}.flac", $"Song {number}", $"Artist {number / 100}", TimeSpan.FromMinutes(4));
        TagSet own = TagSets.Found(
            ("title", track.Title), ("artist", track.Artist), ("album", $"Album {number / 10}"), ("isrc", $"XXAAA{number:0000000}"),
            ("genre", $"{number % 20}"), ("year", "1999"), ("track", $"{number % 10}"));
        FingerprintedTrack made = FingerprintedTrack.Of(track, frames: 1, []);
        TrackRecord record = made.Record with { Files = [new TrackFile(track.Path, 1, 1) { Tags = own }], GivenTags = TagSets.Found(("code", $"{number:0000000}"), ("label", "Ours")) };
        return made with { Record = record };
    }
}
