using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

internal static class QueryBenchmark
{
    public static async Task RunAsync(string afp, string setFolder, string catalog)
    {
        using var scratch = new Scratch();
        var set = new QuerySet(setFolder);
        double unit = (await scratch.MeasureUnitAsync(set.References)).UnitSeconds;
        Targets.Show("one easy query with start-up, s", (await Child.BestOfAsync(3, () => QuerySet.IdentifyAsync(afp, catalog, set.Easy.Take(1)))).WallSeconds);
        Targets.AtLeast("easy queries a unit", unit / (await QuerySet.CostAsync(afp, catalog, set.Easy, 3)).Seconds, 60);
        (double seconds, Child whole) = await QuerySet.CostAsync(afp, catalog, set.Queries, 1);
        Targets.AtLeast("queries a unit over the whole set", unit / seconds, 8);
        Targets.Show("peak MB", whole.PeakMegabytes);
        foreach ((string condition, double rate) in QuerySet.Rates(Answer.Of(set.Queries, whole.Output)))
        {
            Targets.Show($"{condition}, %", rate);
        }

        Query[] some = [.. set.Queries.Where((_, index) => index % 4 == 0)];
        Child one = await QuerySet.IdentifyAsync(afp, catalog, some, "--threads", "1"), two = await QuerySet.IdentifyAsync(afp, catalog, some, "--threads", "2");
        Targets.AtLeast("two cores over one", one.WallSeconds / two.WallSeconds, 1.7);
    }
}
