using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

internal static class QueryBenchmark
{
    public static async Task RunAsync(string afp, string setFolder, string catalog)
    {
        Query[] some = [.. new QuerySet(setFolder).Queries.Where((_, index) => index % 4 == 0)];
        Child one = await QuerySet.IdentifyAsync(afp, catalog, some, "--threads", "1");
        Child two = await QuerySet.IdentifyAsync(afp, catalog, some, "--threads", "2");
        Targets.Show("peak MB", two.PeakMegabytes);
        Targets.AtLeast("two cores over one", one.WallSeconds / two.WallSeconds, 1.7);
    }
}
