using Afp.Training.Calibrating;

namespace Afp.Benchmarks.Support;

/// <summary>Runs afp on a set's queries, and scores its answers.</summary>
internal sealed class QuerySet(string folder) : LabelledSet(folder)
{
    public const string Unknown = "unknown";

    public List<Query> Easy => Queries.FindAll(query => query.Condition is "clean" or "noise-light" or "noise-medium");

    public static Task<Child> IdentifyAsync(string afp, string catalog, IEnumerable<Query> queries, params string[] options) =>
        Child.RunAsync(afp, ["identify", "--json", "--catalog", catalog, .. options, .. queries.Select(query => query.Path)]);

    /// <summary>Per cent right for each condition; for unknown queries, per cent matched.</summary>
    public static Dictionary<string, double> Rates(IEnumerable<Answer> answers) => answers
        .GroupBy(answer => answer.Query.Condition)
        .ToDictionary(group => group.Key, group => group.Average(answer => (group.Key == Unknown ? answer.IsWrong : answer.IsRight) ? 100.0 : 0));

    /// <summary>The CPU time for each query, less the start-up that one query alone costs.</summary>
    public static async Task<(double Seconds, Child Run)> CostAsync(string afp, string catalog, List<Query> queries, int runs, params string[] options)
    {
        Child one = await Child.BestOfAsync(3, () => IdentifyAsync(afp, catalog, queries.Take(1), options));
        Child all = await Child.BestOfAsync(runs, () => IdentifyAsync(afp, catalog, queries, options));
        return ((all.CpuSeconds - one.CpuSeconds) / (queries.Count - 1), all);
    }
}
