using Afp.Training.Native;
using Spectre.Console;

namespace Afp.Training;

/// <summary>A run as a user sees it: its folder with the checkpoint, the model and the plot, and its progress on standard error.</summary>
internal sealed record TrainingRun(string Folder, ComputeDevice Device, int Threads, TimeSpan? Budget)
{
    public const string ModelName = "model.onnx";
    public const string PlotName = "losses.png";

    public void Continue(Checkpoint state, CancellationToken cancellation)
    {
        var data = TrainingData.Load(state.Data, state.MusicRate(), cancellation);
        ITrainingTask task = state.TaskFor(data);
        TorchSharp.torch.Device device = Libtorch.Choose(Device);
        Messages.Say($"{state.Weights.Length:N0} weights on {device.type}; {data.Music.TrackCounts.Training} tracks for training and {data.Music.TrackCounts.Validation} for validation");
        DescribeSounds(data);

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(Budget ?? Timeout.InfiniteTimeSpan);
        Checkpoint Train(Action<int, double>? stepped, Action<string> report) =>
            new Trainer(task, device, Threads) { Stepped = stepped, Reached = reached => Save(reached, report) }.Run(state, stop.Token);

        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        Checkpoint last = Console.IsErrorRedirected ? Train(null, Messages.Say) : console.Progress().AutoRefresh(false)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn()).Start(progress =>
            {
                ProgressTask bar = progress.AddTask("starting", maxValue: state.Schedule.Steps).Value(state.Step);
                return Train((step, loss) =>
                {
                    bar.Value(step).Description($"step {step}, loss {loss:0.000}");
                    progress.Refresh();
                }, console.WriteLine);
            });
        Messages.Say(last.Step < last.Schedule.Steps ? $"stopped at step {last.Step} of {last.Schedule.Steps}; go on with: afp-train resume {Folder}" : $"done: {Path.Join(Folder, ModelName)}");
    }

    private static void DescribeSounds(TrainingData data)
    {
        if (data.Pairs is not null)
        {
            Messages.Say($"{data.Pairs.Minutes:0.0} min of real recordings aligned");
        }

        if (Enum.GetValues<SoundKind>().Where(kind => data.Sounds[kind].IsGenerated).ToArray() is { Length: > 0 } generated)
        {
            Messages.Say($"no folder for {string.Join(", ", generated).ToLowerInvariant()}: using generated sounds");
        }
    }

    private void Save(Checkpoint state, Action<string> report)
    {
        state.Save(Folder);
        OutputFile.Write(Path.Join(Folder, ModelName), state.ToOnnx());
        if (Evaluation.Reports.Pictures.Problem is null)
        {
            OutputFile.Write(Path.Join(Folder, PlotName), LossPlot.ToPng(state.History));
        }

        LossRecord last = state.History[^1];
        string margin = last.Margin is null ? "" : $"margin {last.Margin:0.000}, ";
        report($"step {last.Step}, {last.Seconds / 60:0.0} min: {margin}"
            + string.Join(", ", last.Training.Select(loss => $"{loss.Key} {loss.Value:0.0000} (held out {last.Validation[loss.Key]:0.0000})")));
    }
}
