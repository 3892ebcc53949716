namespace Afp.Benchmarks.Support;

/// <summary>A query, its condition, and the name of its track; empty for one that must not match.</summary>
internal sealed record Query(string Path, string Condition, string Track);

/// <summary>Degraded queries and their truth: truth.csv holds query, condition and track, under a header.</summary>
internal sealed class QuerySet(string folder)
{
    public const string Unknown = "unknown";

    public List<Query> Queries { get; } =
        [.. File.ReadLines(Path.Join(folder, "truth.csv")).Skip(1).Select(line => line.Split(',')).Select(cells => new Query(Path.Join(folder, cells[0]), cells[1], cells[2]))];

    public string References => Path.Join(folder, "catalog");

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
