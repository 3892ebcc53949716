using Afp.Training.Expansion;

namespace Afp.Training.Commands;

internal static class ExpanderCommand
{
    public static Command Create()
    {
        var folder = new Option<string>("--out") { Description = "The run's folder.", HelpName = "DIR", Required = true };
        var from = new Option<string?>("--from") { Description = "A first-stage run. With it, the second stage learns the settings.", HelpName = "RUN" };
        var run = new RunOptions();
        var command = new Command("expander", "Train the learned expander's controller: first its noise estimate, then, with --from, its settings.") { folder, from };
        run.AddTo(command);
        command.SetAction((given, cancellation) =>
        {
            Checkpoint? first = given.GetValue(from) is { } path ? Checkpoint.Load(path) : null;
            ControllerNetwork network = first is null ? new() : first.Controller?.Network ?? throw new ModelException(given.GetValue(from)!, "not an expander's checkpoint");
            Schedule schedule = run.Schedule(given, new(Steps: first is null ? 1000 : 400, BatchSize: 16, LearningRate: first is null ? 0.004 : 0.006));
            var start = new Checkpoint(schedule, run.Data.Folders(given, first?.Data))
            {
                Controller = new(network, first is null ? ControllerStage.Noise : ControllerStage.Settings),
                Weights = first?.Weights ?? Weights.Initial(network.Layers(), schedule.Seed).Values,
            };
            run.NewRun(given, given.GetRequiredValue(folder)).Continue(start, cancellation);
            return Task.CompletedTask;
        });
        return command;
    }
}
