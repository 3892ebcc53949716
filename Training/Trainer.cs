using System.Diagnostics;
using Afp.Training.Native;
using TorchSharp;
using static TorchSharp.torch;

namespace Afp.Training;

/// <summary>The training loop.</summary>
internal sealed class Trainer(ITrainingTask task, Device device, int threads)
{
    /// <summary>Called after each step, with its number and loss.</summary>
    public Action<int, double>? Stepped { get; init; }

    /// <summary>Called at each checkpoint, the last one included.</summary>
    public Action<Checkpoint>? Reached { get; init; }

    /// <summary>Runs until the schedule ends or <paramref name="stop"/> is set, and returns the state then.</summary>
    public Checkpoint Run(Checkpoint state, CancellationToken stop)
    {
        set_num_threads(threads);
        Schedule schedule = state.Schedule;

        // Copied, since a tensor made from an array shares its memory with the checkpoint.
        Tensor Load(float[] values)
        {
            using Tensor borrowed = tensor(values.Length > 0 ? values : new float[state.Weights.Length], device: device);
            return borrowed.clone();
        }

        using Tensor weights = Load(state.Weights).requires_grad_(), momentum = Load(state.Momentum), variance = Load(state.Variance);
        var optimizer = new Optimizer(task, schedule.Optimizer, momentum, variance);
        Example[][] validation = [.. Enumerable.Range(0, schedule.ValidationBatches).Select(index => Draw(schedule, new Turn(IsValidation: true, index)))];
        while (state.Step < schedule.Steps && !stop.IsCancellationRequested)
        {
            var clock = Stopwatch.StartNew();
            var seen = new List<Dictionary<string, double>>();
            int step = state.Step;
            do
            {
                Example[] examples = Draw(schedule, new Turn(IsValidation: false, step));
                using (new StepScope())
                {
                    seen.Add(Score(weights, examples, out Tensor total));
                    optimizer.Step(weights, autograd.grad([total], [weights])[0], schedule.RateAt(step), step);
                }

                step++;
                Stepped?.Invoke(step, seen[^1]["total"]);
            }
            while (step < schedule.Steps && step % schedule.StepsPerCheckpoint != 0 && !stop.IsCancellationRequested);

            double seconds = (state.History.Count > 0 ? state.History[^1].Seconds : 0) + clock.Elapsed.TotalSeconds;
            var record = new LossRecord(step, seconds, Mean(seen), Validate(weights, validation)) { Margin = Margin(weights, validation) };
            state = state with { Step = step, History = [.. state.History, record], Weights = Values(weights), Momentum = Values(momentum), Variance = Values(variance) };
            Reached?.Invoke(state);
        }

        return state;
    }

    private static float[] Values(Tensor values)
    {
        using IDisposable scope = NewDisposeScope();
        return values.detach().cpu().data<float>().ToArray();
    }

    private static Dictionary<string, double> Mean(List<Dictionary<string, double>> losses) =>
        losses[0].Keys.ToDictionary(name => name, name => losses.Average(step => step[name]));

    // Validation ignores the run's seed, so that runs can be compared.
    private Example[] Draw(Schedule schedule, Turn turn)
    {
        (long seed, string purpose) = turn.IsValidation ? (0, "validation") : (schedule.Seed, "training");
        var examples = new Example[schedule.BatchSize];
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads };
        Parallel.For(0, examples.Length, options, index => examples[index] = task.Draw(turn, Seeds.Random(seed, purpose, (turn.Batch * examples.Length) + index)));
        return examples;
    }

    private Tensor[] Stack(Example[] examples) =>
        [.. examples[0].Arrays.Select((_, index) => stack(examples.Select(example => tensor(example.Arrays[index].Values, example.Arrays[index].Shape))).to(device))];

    private double? Margin(Tensor weights, Example[][] batches)
    {
        var contests = new List<Contest>();
        foreach (Example[] examples in batches)
        {
            using var scope = new StepScope();
            using IDisposable noGradients = no_grad();
            contests.AddRange(task.Contests(weights, Stack(examples)));
        }

        return contests.Count > 0 ? Contest.Margin(contests) : null;
    }

    private Dictionary<string, double> Validate(Tensor weights, Example[][] batches) => Mean([.. batches.Select(examples =>
    {
        using var scope = new StepScope();
        using IDisposable noGradients = no_grad();
        return Score(weights, examples, out _);
    })]);

    private Dictionary<string, double> Score(Tensor weights, Example[] examples, out Tensor total)
    {
        NamedLoss[] losses = [.. task.Losses(weights, Stack(examples))];
        total = stack(losses.Select(loss => loss.Value * loss.Weight)).sum();
        Dictionary<string, double> values = losses.ToDictionary(loss => loss.Name, loss => loss.Value.ToDouble());
        values["total"] = total.ToDouble();
        return double.IsFinite(values["total"]) ? values : throw new UsageException("the loss is no longer finite; resume the last checkpoint with a lower --learning-rate");
    }
}
