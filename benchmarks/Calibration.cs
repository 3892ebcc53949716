using Afp.Audio;
using Afp.Benchmarks.Support;
using Afp.Common;
using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Acceptance;
using MathNet.Numerics.LinearAlgebra;

namespace Afp.Benchmarks;

/// <summary>
/// Fits <see cref="AcceptanceRule"/> by logistic regression on the places that the search judges, and writes its file.
/// Some queries are also cut short, so that the rule holds at any length. Run it again after training a model.
/// </summary>
internal static class Calibration
{
    private const double Ridge = 0.003;
    private const double WholeSeconds = 12;

    public static async Task RunAsync(string setFolder, string catalogPath, string rulePath)
    {
        using var file = new OutputFile(rulePath, catalogPath);
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        List<Sample[]> queries = await ObserveAsync(catalog, new QuerySet(setFolder).Queries);

        double penalty = AcceptanceRule.SizePenalty((await catalog.GetStatsAsync()).Duration.TotalHours);
        List<Sample[]> denoised = queries.ConvertAll(query => Array.FindAll(query, sample => sample.Observation.Learned is not null));
        RuleFile.Write(file.Stream, new AcceptanceRule(Fit(Feature.RawOnly, queries, penalty), Fit(Feature.BothMaps, denoised, penalty)));
        file.Commit();
    }

    private static async Task<List<Sample[]>> ObserveAsync(Catalog catalog, List<Query> queries)
    {
        using var recognizer = new Recognizer(catalog);
        Dictionary<ulong, string> names = (await catalog.Reader.ListAsync())
            .ToDictionary(record => record.Ref.Id, record => Path.GetFileNameWithoutExtension(record.Track.Path));
        IEnumerable<(Query Query, double Seconds)> cuts =
        [
            .. queries.Select(query => (query, WholeSeconds)),
            .. queries.Where((_, index) => index % 5 == 0).Select((query, index) => (query, 1.0 + (index % 4 * 0.7))),
        ];
        return await InOrder.MapAsync(cuts, Environment.ProcessorCount, (cut, cancellation) => catalog.Reader.ReadAsync(async snapshot =>
        {
            float[] samples = AudioReader.ReadMono(cut.Query.Path, Scratch.SampleRate);
            int length = Math.Min(samples.Length, (int)(cut.Seconds * Scratch.SampleRate));
            using QueryWindow window = QueryWindow.Of(samples.AsMemory(0, length), snapshot.Manifest.Settings);
            var seen = new List<Sample>();
            Matcher matcher = recognizer.Engine.MatcherFor(snapshot) with
            {
                Observer = (track, observation) => seen.Add(new Sample(observation, names[track.Id] == cut.Query.Track)),
            };
            await matcher.SearchAsync(window, SearchPlan.Full, cancellation);
            return seen.ToArray();
        })).ToListAsync();
    }

    // The rule decides about each query's best place, so it is fitted on those: the best right one and the best wrong one.
    private static Term[] Fit(IReadOnlyList<Feature> features, List<Sample[]> queries, double sizePenalty)
    {
        Row RowOf(Sample sample) => new(Vector<double>.Build.Dense([.. features.Select(feature => feature.Of(sample.Observation))]), sample.IsRight);

        List<Row[]> rows = queries.ConvertAll(query => Array.ConvertAll(query, RowOf));
        Vector<double> weights = Vector<double>.Build.Dense([.. features.Select(feature => feature.Name == "raw.logScore" ? 1.0 : 0)]);
        for (int round = 0; round < 6; round++)
        {
            Row[] best = [.. rows.SelectMany(query => query.GroupBy(row => row.IsRight)).Select(group => group.MaxBy(row => row.Features * weights)!)];
            weights = Regress(best, features.Count);
        }

        return [.. features.Zip(weights, (feature, weight) => new Term(feature, feature.Name == Feature.Constant ? weight + sizePenalty : weight))];
    }

    // Newton's method.
    private static Vector<double> Regress(Row[] rows, int size)
    {
        Vector<double> weights = Vector<double>.Build.Dense(size);
        for (int step = 0; step < 30; step++)
        {
            Vector<double> gradient = weights * Ridge;
            Matrix<double> curvature = Matrix<double>.Build.DenseIdentity(size) * Ridge;
            foreach ((Vector<double> features, bool isRight) in rows)
            {
                double chance = AcceptanceRule.Confidence(features * weights);
                gradient += features * (chance - (isRight ? 1 : 0));
                curvature += features.OuterProduct(features) * (chance * (1 - chance));
            }

            weights -= curvature.Solve(gradient);
        }

        return weights;
    }

    private sealed record Sample(Observation Observation, bool IsRight);

    private sealed record Row(Vector<double> Features, bool IsRight);
}
