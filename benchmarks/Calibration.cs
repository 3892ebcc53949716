using Afp.Audio;
using Afp.Benchmarks.Support;
using Afp.Recognition;
using Afp.Recognition.Matching;
using MathNet.Numerics.LinearAlgebra;

namespace Afp.Benchmarks;

/// <summary>
/// Fits <see cref="AcceptanceRule"/> by logistic regression on the candidates that the cascade judges, and prints its
/// weights. Some queries are also cut short, so that the rule holds at any length. Run it again after training a model.
/// </summary>
internal static class Calibration
{
    private const double Ridge = 0.003;

    public static async Task RunAsync(string setFolder, string catalogPath)
    {
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        using var recognizer = new Recognizer(catalog);
        Dictionary<ulong, string> names = (await catalog.Reader.ListAsync()).ToDictionary(record => record.Ref.Id, record => Path.GetFileNameWithoutExtension(record.Track.Path));
        List<Query> queries = new QuerySet(setFolder).Queries;
        IEnumerable<(Query Query, double Seconds)> cuts = queries.Select(query => (query, 12.0)).Concat(queries.Where((_, index) => index % 5 == 0).Select((query, index) => (query, 1.0 + (index % 4 * 0.7))));
        List<Sample[]> all = await InOrder.MapAsync(cuts, Environment.ProcessorCount, async (cut, cancellation) =>
        {
            float[] samples = AudioReader.ReadMono(cut.Query.Path, Scratch.SampleRate);
            var seen = new List<Sample>();
            await catalog.Reader.ReadAsync(async snapshot =>
            {
                using QueryWindow window = QueryWindow.Of(samples.AsMemory(0, Math.Min(samples.Length, (int)(cut.Seconds * Scratch.SampleRate))), snapshot.Manifest.Settings);
                Matcher matcher = recognizer.Engine.MatcherFor(snapshot) with { Observer = (track, observation) => seen.Add(new(observation, names[track.Id] == cut.Query.Track)) };
                return await matcher.SearchAsync(window, Effort.Full, cancellation);
            });
            return seen.ToArray();
        }).ToListAsync();

        double penalty = AcceptanceRule.SizePenalty((await catalog.GetStatsAsync()).Duration.TotalHours);
        Fit("RawWeights", all.ConvertAll(query => Array.ConvertAll(query, sample => sample with { Observation = sample.Observation with { Learned = null } })), penalty);
        Fit("LearnedWeights", all.ConvertAll(query => Array.FindAll(query, sample => sample.Observation.Learned is not null)), penalty);
    }

    // The rule decides about each query's best candidate, so it is fitted on those: the best right one and the best wrong one.
    private static void Fit(string name, List<Sample[]> queries, double sizePenalty)
    {
        int size = queries.First(query => query.Length > 0)[0].Features.Count;
        Vector<double> weights = Vector<double>.Build.Dense(size, index => index == 1 ? 1 : 0);
        for (int round = 0; round < 6; round++)
        {
            Sample[] best = [.. queries.SelectMany(query => query.GroupBy(sample => sample.IsRight).Select(group => group.MaxBy(sample => sample.Features * weights)!))];
            weights = Regress(best, size);
        }

        weights[0] += sizePenalty;
        Console.WriteLine($"{name} = [{string.Join(", ", weights.Select(weight => $"{weight:0.00}"))}];");
    }

    private static Vector<double> Regress(Sample[] samples, int size)
    {
        Vector<double> weights = Vector<double>.Build.Dense(size);
        for (int step = 0; step < 30; step++)
        {
            Vector<double> gradient = weights * Ridge;
            Matrix<double> curvature = Matrix<double>.Build.DenseIdentity(size) * Ridge;
            foreach (Sample sample in samples)
            {
                Vector<double> features = sample.Features;
                double chance = AcceptanceRule.Confidence(features * weights);
                gradient += features * (chance - (sample.IsRight ? 1 : 0));
                curvature += features.OuterProduct(features) * (chance * (1 - chance));
            }

            weights -= curvature.Solve(gradient);
        }

        return weights;
    }

    private sealed record Sample(Observation Observation, bool IsRight)
    {
        public Vector<double> Features => Vector<double>.Build.DenseOfArray(Observation.Features());
    }
}
