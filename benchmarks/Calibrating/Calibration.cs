using Afp.Audio;
using Afp.Benchmarks.Support;
using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Acceptance;
using Afp.Training.Calibrating;

namespace Afp.Benchmarks.Calibrating;

/// <summary>
/// Fits the shipped <see cref="AcceptanceRule"/> to searches of three sizes of catalogue. The weights for the raw map go to
/// their file, and those for the learned map into the model.
/// </summary>
internal static class Calibration
{
    // Shares of the queries, as one in so many: a search of the large catalogue is slow.
    private const int FewTracksEvery = 3;
    private const int LargeEvery = 13;

    public static async Task RunAsync(string rulePath, string modelPath, string catalogPath, string largePath, string[] setFolders)
    {
        byte[] model = await File.ReadAllBytesAsync(modelPath);
        using Detector scout = Scout.Load(modelPath);
        List<Query> queries = Queries(setFolders);
        List<Hearing> hearings =
        [
            .. await HearAsync(catalogPath, scout, queries, fewTracks: false),
            .. await HearAsync(catalogPath, scout, queries.Where((_, index) => index % FewTracksEvery == 0), fewTracks: true),
            .. await HearAsync(largePath, scout, queries.Where((_, index) => index % LargeEvery == 0), fewTracks: false),
            .. await GeneratedHearings.RunAsync(scout),
        ];

        AcceptanceRule rule = RuleFit.To(hearings);
        OutputFile.Write(rulePath, RuleFile.ToJson(rule.Part(hasLearnedMap: false)), catalogPath);
        OutputFile.Write(modelPath, RuleStore.WithRule(model, rule), catalogPath);
    }

    public static async Task<List<Hearing>> HearAsync(string catalogPath, Detector scout, IEnumerable<Query> queries, bool fewTracks)
    {
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        ILookup<string, string> ids = (await catalog.Reader.ListAsync()).ToLookup(record => Path.GetFileNameWithoutExtension(record.Track.Path), record => record.Track.Id);
        Probe ProbeOf(Query query) => new(query.Condition, ids[query.Track].FirstOrDefault(), () => AudioReader.ReadMono(query.Path, Scratch.SampleRate));

        return await new Hearings(catalog, scout, Environment.ProcessorCount).RunAsync(queries.Select(ProbeOf), fewTracks);
    }

    // The real recordings are the same in every set, and are kept for measuring.
    private static List<Query> Queries(string[] setFolders) =>
        [.. setFolders.SelectMany(folder => new QuerySet(folder).Queries).Where(query => query.Condition != "real-phone")];
}
