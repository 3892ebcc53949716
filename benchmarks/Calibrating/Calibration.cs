using Afp.Audio;
using Afp.Augment;
using Afp.Benchmarks.Support;
using Afp.Recognition.Judging;
using Afp.Recognition.Searching;
using Afp.Training.Calibrating;

namespace Afp.Benchmarks.Calibrating;

/// <summary>
/// Fits the shipped <see cref="AcceptanceRule"/> to searches of three sizes of catalogue, with the detector and without it.
/// The weights for the raw map go to their file, and those for the learned map into the model.
/// </summary>
internal static class Calibration
{
    private const int ClearQueries = 500;

    // Shares of the queries, as one in so many: a search of the large catalogue is slow.
    private const int FewTracksEvery = 3;
    private const int LargeEvery = 4;

    public static async Task RunAsync(string rulePath, string modelPath, string catalogPath, string largePath, string[] setFolders)
    {
        byte[] model = await File.ReadAllBytesAsync(modelPath);
        using Detector scout = Scout.Load(modelPath);
        QuerySet[] sets = [.. setFolders.Select(folder => new QuerySet(folder))];
        List<Hearing> withDetector = await HearAllAsync(catalogPath, largePath, scout, sets);
        List<Hearing> withoutDetector = await HearAllAsync(catalogPath, largePath, scout: null, sets);

        AcceptanceRule rule = RuleFit.To(withDetector, withoutDetector);
        OutputFile.Write(rulePath, RuleFile.ToJson(rule.Part(hasLearnedMap: false)), catalogPath);
        OutputFile.Write(modelPath, RuleStore.WithRule(model, rule), catalogPath);
        Console.WriteLine($"with the detector {Outcome.Of(withDetector, rule)}");
        Console.WriteLine($"without the detector {Outcome.Of(withoutDetector, rule)}");
    }

    public static async Task<List<Hearing>> HearAsync(string catalogPath, Detector? scout, QuerySet[] sets, int every, bool fewTracks)
    {
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        ILookup<string, string> ids = (await catalog.Reader.ListAsync(filter: null, default)).ToLookup(record => Path.GetFileNameWithoutExtension(record.Track.Path), record => record.Track.Id);
        IEnumerable<Probe> probes = Degraded(sets, ids).Concat(Clear(sets[0], ids)).Where((_, index) => index % every == 0);
        return await new Hearings(catalog, scout, Environment.ProcessorCount).RunAsync(probes, fewTracks);
    }

    private static async Task<List<Hearing>> HearAllAsync(string catalogPath, string largePath, Detector? scout, QuerySet[] sets) =>
    [
        .. await HearAsync(catalogPath, scout, sets, every: 1, fewTracks: false),
        .. await HearAsync(catalogPath, scout, sets, FewTracksEvery, fewTracks: true),
        .. await HearAsync(largePath, scout, sets, LargeEvery, fewTracks: false),
        .. await GeneratedHearings.RunAsync(scout),
    ];

    // The real recordings are the same in every set, and are kept for measuring.
    private static IEnumerable<Probe> Degraded(QuerySet[] sets, ILookup<string, string> ids) =>
        from query in sets.SelectMany(set => set.Queries)
        where query.Condition != "real-phone"
        select new Probe(query.Condition, ids[query.Track].FirstOrDefault(), () => Read(query.Path));

    private static IEnumerable<Probe> Clear(QuerySet set, ILookup<string, string> ids)
    {
        List<string> references = AudioFiles.Require(set.References);
        for (int index = 0; index < ClearQueries; index++)
        {
            string path = references[index % references.Count];
            yield return ClearProbes.Of(ids[Path.GetFileNameWithoutExtension(path)].FirstOrDefault(), () => Read(path), Seeds.Random(1, "clear query", index));
        }
    }

    private static float[] Read(string path) => AudioReader.ReadMono(path, Scratch.SampleRate);
}
