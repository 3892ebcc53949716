using Afp.Audio;
using Afp.Augment;
using Afp.Recognition.Searching;

namespace Afp.Training.Calibrating;

/// <summary>The searches on which the shipped rule is fitted: of a labelled set's catalogue, of a few of its tracks, and of a large one.</summary>
internal sealed class Refit(Catalog usual, Catalog large, LabelledSet[] sets, int threads, CancellationToken cancellation)
{
    private const int ClearQueries = 500;

    // Shares of the queries, as one in so many: a search of the large catalogue is slow.
    private const int FewTracksEvery = 3;
    private const int LargeEvery = 4;

    public async Task<List<Hearing>> RunAsync(Detector? scout) =>
    [
        .. await HearAsync(usual, scout, every: 1, fewTracks: false),
        .. await HearAsync(usual, scout, FewTracksEvery, fewTracks: true),
        .. await HearAsync(large, scout, LargeEvery, fewTracks: false),
        .. await GeneratedHearings.RunAsync(scout, threads, cancellation),
    ];

    private static float[] Read(string path) => AudioReader.ReadMono(path, Probe.SampleRate);

    private async Task<List<Hearing>> HearAsync(Catalog catalog, Detector? scout, int every, bool fewTracks)
    {
        ILookup<string, string> ids = await catalog.ListAsync(cancellationToken: cancellation)
            .ToLookupAsync(track => Path.GetFileNameWithoutExtension(track.Path), track => track.Id, cancellationToken: cancellation);
        IEnumerable<Probe> probes = Degraded(ids).Concat(Clear(ids)).Where((_, index) => index % every == 0);
        return await new Hearings(catalog, scout, threads).RunAsync(probes, fewTracks, cancellation);
    }

    // The real recordings are the same in every set, and are kept for measuring.
    private IEnumerable<Probe> Degraded(ILookup<string, string> ids) =>
        from query in sets.SelectMany(set => set.Queries)
        where query.Condition != "real-phone"
        select new Probe(query.Condition, ids[query.Track].FirstOrDefault(), () => Read(query.Path));

    private IEnumerable<Probe> Clear(ILookup<string, string> ids)
    {
        List<string> references = AudioFiles.Require(sets[0].References, cancellation);
        for (int index = 0; index < ClearQueries; index++)
        {
            string path = references[index % references.Count];
            string? id = ids[Path.GetFileNameWithoutExtension(path)].FirstOrDefault();
            yield return ClearProbes.Of(id, () => Read(path), Seeds.Random(1, "clear query", index));
        }
    }
}
