using Afp.Audio;
using Afp.Benchmarks.Support;
using Afp.Recognition.Matching.Acceptance;

namespace Afp.Benchmarks.Calibrating;

/// <summary>Fits the <see cref="AcceptanceRule"/> to searches of three sizes of catalogue, and writes its file. Run it again after training a model.</summary>
internal static class Calibration
{
    // Shares of the queries, as one in so many: a search of the large catalogue is slow, and one of few tracks teaches little.
    private const int FewTracksEvery = 5;
    private const int LargeEvery = 13;

    /// <summary>The first half of <paramref name="setFolders"/> meets the catalogue whole; the second meets a few of its tracks, and the large one.</summary>
    public static async Task RunAsync(string rulePath, string catalogPath, string largePath, string[] setFolders)
    {
        using var file = new OutputFile(rulePath, catalogPath);
        int half = (setFolders.Length + 1) / 2;
        List<Query> first = Queries(setFolders[..half]);
        List<Query> second = Queries(setFolders[half..]);

        List<Hearing> hearings =
        [
            .. await Hearings.RunAsync(catalogPath, first, fewTracks: false, new()),
            .. await Hearings.RunAsync(catalogPath, second.Where((_, index) => index % FewTracksEvery == 0), fewTracks: true, new()),
            .. await Hearings.RunAsync(largePath, second.Where((_, index) => index % LargeEvery == 0), fewTracks: false, new()),
            .. await GeneratedHearings.RunAsync(),
        ];

        RuleFile.Write(file.Stream, RuleFit.To(hearings));
        file.Commit();
    }

    // The real recordings are the same in every set, and are kept for measuring.
    private static List<Query> Queries(string[] setFolders) =>
        [.. setFolders.SelectMany(folder => new QuerySet(folder).Queries).Where(query => query.Condition != "real-phone")];
}
