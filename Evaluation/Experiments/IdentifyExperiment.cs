using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.UserInput;

namespace Afp.Evaluation.Experiments;

/// <summary>Of the catalogued queries, those named right and wrong; of the held-out ones, those that got any match.</summary>
internal sealed record IdentifyRow(string Preset, double? SnrDb, double Seconds, string FrontEnd, Share Right, Share Wrong, Share FalseMatch);

/// <summary>Ingests most of the music into a temporary catalogue, and queries it with degraded excerpts of all of it.</summary>
internal sealed class IdentifyExperiment
{
    private const int HeldOutEvery = 5;

    private readonly Catalog _catalog = Catalog.InMemory("the experiment");
    private readonly Dictionary<int, string> _ids = [];
    private int[] _unknown = [];

    public static int ClipsPerCondition(Trial trial) => trial.Count + UnknownCount(trial);

    public static async Task<IdentifyExperiment> StartAsync(Trial trial)
    {
        if (trial.Music.Count < 2)
        {
            throw new UsageException("identification needs at least two tracks, since some are held out as unknown");
        }

        var experiment = new IdentifyExperiment();
        await experiment.IngestAsync(trial).ConfigureAwait(false);
        return experiment;
    }

    public async Task<List<IdentifyRow>> RunAsync(Trial trial, IEnumerable<Condition> conditions, IReadOnlyList<IFrontEnd> frontEnds)
    {
        Recognizer[] recognizers = [.. frontEnds.Select(frontEnd => new Recognizer(_catalog, frontEnd.Options))];
        try
        {
            var rows = new List<IdentifyRow>();
            foreach (Condition condition in conditions)
            {
                Answers[] known = await AskAsync(trial, condition, recognizers, [.. _ids.Keys], "known", trial.Count).ConfigureAwait(false);
                Answers[] unknown = await AskAsync(trial, condition, recognizers, _unknown, "unknown", UnknownCount(trial)).ConfigureAwait(false);
                rows.AddRange(frontEnds.Select((frontEnd, i) => new IdentifyRow(condition.Chain.Name, condition.SnrDb, condition.Seconds, frontEnd.Name,
                    Share.Of(known, query => query.Ids[i] == query.Truth), Share.Of(known, query => query.Ids[i] is not null && query.Ids[i] != query.Truth),
                    Share.Of(unknown, query => query.Ids[i] is not null))));
            }

            return rows;
        }
        finally
        {
            Array.ForEach(recognizers, recognizer => recognizer.Dispose());
        }
    }

    private static int UnknownCount(Trial trial) => (trial.Count + 1) / 2;

    private async Task IngestAsync(Trial trial)
    {
        int[] order = trial.AllTracks();
        Seeds.Random(trial.Seed, "held out").Shuffle(order);
        _unknown = order[..Math.Max(1, order.Length / HeldOutEvery)];
        int[] known = order[_unknown.Length..];
        using var recognizer = new Recognizer(_catalog, new() { Threads = trial.Threads });
        int next = 0;
        await foreach (IngestResult result in recognizer.IngestAllAsync(known.Select(track => trial.Music[track]), cancellationToken: trial.Cancellation).ConfigureAwait(false))
        {
            _ids[known[next++]] = result.Track?.Id ?? throw new InvalidDataException(result.Error);
        }
    }

    private Task<Answers[]> AskAsync(Trial trial, Condition condition, Recognizer[] recognizers, int[] tracks, string purpose, int count) => trial.RepeatAsync(count, async number =>
    {
        (int track, Clip clip) = trial.Draw(condition, tracks, purpose, number);
        var ids = new List<string?>();
        foreach (Recognizer recognizer in recognizers)
        {
            ids.Add(await recognizer.IdentifyAsync(clip.Degraded, Trial.SampleRate, cancellationToken: trial.Cancellation).ConfigureAwait(false) is [var best, ..] ? best.Track.Id : null);
        }

        return new Answers(_ids.GetValueOrDefault(track), ids);
    });

    private sealed record Answers(string? Truth, List<string?> Ids);
}
