using Afp.Audio;
using Afp.Benchmarks.Support;
using static Afp.Benchmarks.Support.AnswerReport;

namespace Afp.Benchmarks;

/// <summary>How often afp is right, how often it is wrong, and whether its confidence tells which.</summary>
/// <param name="afp">A published afp.</param>
/// <param name="arguments">The sets' folders, and then any options for <c>afp identify</c>.</param>
internal sealed class AnswerBenchmark(string afp, string[] arguments)
{
    // With each fold left out in turn, the catalogue keeps nearly all of its size and styles.
    private const int Folds = 8;
    private const int OneTrackCatalogs = 20;

    private IEnumerable<string> SetFolders => arguments.TakeWhile(IsFolder);

    private string[] Options => [.. arguments.SkipWhile(IsFolder)];

    /// <summary>The rates of each set, and the confidence of all.</summary>
    public async Task RunAsync(string catalog)
    {
        var all = new List<Answer>();
        foreach (string folder in SetFolders)
        {
            List<Query> queries = new QuerySet(folder).Queries;
            Child run = await QuerySet.IdentifyAsync(afp, catalog, queries, [.. Options, .. WithGuesses]);
            List<Answer> answers = Answer.Of(queries, run.Output);
            all.AddRange(answers);

            Console.WriteLine(folder);
            ShowRates(answers);
            Targets.Show("CPU for a query, s", run.CpuSeconds / queries.Count);
            Targets.Show("afp's own memory, MB", run.OwnMegabytes);
        }

        ShowConfidence(all);
    }

    /// <summary>False answers where real songs tempt the most: with the true track left out, and in catalogues of one track.</summary>
    public async Task StrangersAsync(string catalog, int every)
    {
        using var scratch = new Scratch();
        QuerySet[] sets = [.. SetFolders.Select(folder => new QuerySet(folder))];
        List<Query> queries = [.. sets.SelectMany(set => set.Queries)];
        List<Query> some = [.. queries.Where((_, index) => index % every == 0)];

        List<Answer> leftOut = await LeaveOutAsync(catalog, some.FindAll(query => query.Condition != QuerySet.Unknown), scratch);
        Targets.AtMost($"matched, of {leftOut.Count} whose track was left out, %", Percent(leftOut, answer => answer.IsWrong), MostWrongPercent);

        (List<Answer> own, List<Answer> others) = await AgainstOneTrackAsync(sets[0].References, queries, some, scratch);
        Targets.Show($"right, of {own.Count} against their track alone, %", Percent(own, answer => answer.IsRight));
        Targets.AtMost($"matched, of {others.Count} against another track alone, %", Percent(others, answer => answer.IsWrong), MostWrongPercent);
    }

    private static bool IsFolder(string argument) => !argument.StartsWith("--", StringComparison.Ordinal);

    private async Task<List<Answer>> IdentifyAsync(string catalog, List<Query> queries) =>
        Answer.Of(queries, (await QuerySet.IdentifyAsync(afp, catalog, queries, Options)).Output);

    private async Task<List<Answer>> LeaveOutAsync(string catalog, List<Query> queries, Scratch scratch)
    {
        var answers = new List<Answer>();
        string[] names = [.. queries.Select(query => query.Track).Distinct().Order(StringComparer.Ordinal)];
        foreach (string[] fold in names.Chunk((names.Length + Folds - 1) / Folds))
        {
            string rest = scratch.NewCatalog();
            File.Copy(catalog, rest);
            await RemoveAsync(rest, fold);
            answers.AddRange(await IdentifyAsync(rest, queries.FindAll(query => fold.Contains(query.Track))));
            File.Delete(rest);
        }

        return answers;
    }

    private static async Task RemoveAsync(string catalogPath, string[] names)
    {
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        List<Track> tracks = await catalog.ListAsync().Where(track => names.Contains(Path.GetFileNameWithoutExtension(track.Path))).ToListAsync();
        await catalog.RemoveAsync(tracks.Select(track => track.Id));
    }

    /// <summary>Each catalogue gets all queries of its own track, and its share of <paramref name="some"/>.</summary>
    private async Task<(List<Answer> Own, List<Answer> Others)> AgainstOneTrackAsync(string references, List<Query> all, List<Query> some, Scratch scratch)
    {
        List<string> paths = AudioFiles.Require(references);
        var own = new List<Answer>();
        var others = new List<Answer>();
        for (int number = 0; number < OneTrackCatalogs; number++)
        {
            string path = paths[number * paths.Count / OneTrackCatalogs];
            string name = Path.GetFileNameWithoutExtension(path);
            string catalog = scratch.NewCatalog();
            await Child.RunAsync(afp, "ingest", path, "--catalog", catalog);

            IEnumerable<Query> share = some.Where((query, index) => index % OneTrackCatalogs == number && query.Track != name);
            List<Answer> answers = await IdentifyAsync(catalog, [.. all.Where(query => query.Track == name), .. share]);
            own.AddRange(answers.Where(answer => answer.Query.Track == name));
            others.AddRange(answers.Where(answer => answer.Query.Track != name));
        }

        return (own, others);
    }
}
