using System.Diagnostics;
using Afp.Augment;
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
        Example[][] validation = [.. Enumerable.Range(0, schedule.ValidationBatches).Select(index => Draw(schedule, forValidation: true, index))];
        while (state.Step < schedule.Steps && !stop.IsCancellationRequested)
        {
            var clock = Stopwatch.StartNew();
            var seen = new List<Dictionary<string, double>>();
            int step = state.Step;
            do
            {
                Example[] examples = Draw(schedule, forValidation: false, step);
                using (new StepScope())
                {
                    seen.Add(Score(weights, examples, out Tensor total));
                    optimizer.Step(weights, autograd.grad([total], [weights])[0], schedule.RateAt(step), step);
                }

                step++;
                Stepped?.Invoke(step, seen[^1]["total"]);
            }
            while (step < schedule.Steps && step % schedule.StepsPerCheckpoint != 0 && !stop.IsCancellationRequested);

            var record = new LossRecord(step, (state.History.Count > 0 ? state.History[^1].Seconds : 0) + clock.Elapsed.TotalSeconds, Mean(seen), Validate(weights, validation));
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

    private Example[] Draw(Schedule schedule, bool forValidation, long batch)
    {
        var examples = new Example[schedule.BatchSize];
        Parallel.For(0, examples.Length, new() { MaxDegreeOfParallelism = threads }, index => examples[index] = task.Draw(
            forValidation, Seeds.Random(forValidation ? 0 : schedule.Seed, forValidation ? "validation" : "training", (batch * examples.Length) + index)));
        return examples;
    }

    private Dictionary<string, double> Validate(Tensor weights, Example[][] batches) => Mean([.. batches.Select(examples =>
    {
        using var scope = new StepScope();
        using IDisposable noGradients = no_grad();
        return Score(weights, examples, out _);
    })]);

    private Dictionary<string, double> Score(Tensor weights, Example[] examples, out Tensor total)
    {
        Tensor[] batch = [.. examples[0].Arrays.Select((_, index) => stack(examples.Select(example => tensor(example.Arrays[index].Values, example.Arrays[index].Shape))).to(device))];
        NamedLoss[] losses = [.. task.Losses(weights, batch)];
        total = stack(losses.Select(loss => loss.Value * loss.Weight)).sum();
        Dictionary<string, double> values = losses.ToDictionary(loss => loss.Name, loss => loss.Value.ToDouble());
        values["total"] = total.ToDouble();
        return double.IsFinite(values["total"]) ? values : throw new UsageException("the loss is no longer finite; resume the last checkpoint with a lower --learning-rate");
    }
}
