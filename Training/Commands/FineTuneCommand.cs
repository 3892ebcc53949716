using System.CommandLine;

namespace Afp.Training.Commands;

internal static class FineTuneCommand
{
    public static Command Create()
    {
        var from = new Argument<string>("FROM") { Description = "The run, or checkpoint, to start from." };
        var folder = new Option<string>("--out") { Description = "The new run's folder.", HelpName = "DIR", Required = true };
        (RunOptions run, LossOptions losses) = (new(), new("tversky"));
        var command = new Command("fine-tune", "Train a denoiser further with other losses or data: the paper's second stage.") { from, folder };
        losses.AddTo(command);
        run.AddTo(command);
        command.SetAction((given, cancellation) =>
        {
            Checkpoint earlier = Checkpoint.Load(given.GetRequiredValue(from));
            var start = new Checkpoint(run.Schedule(given, new(Steps: 1000, earlier.Schedule.BatchSize, LearningRate: 0.001, Seed: earlier.Schedule.Seed + 1)), run.Data(given, earlier.Data))
            {
                Denoiser = losses.Apply(given, earlier.Denoiser ?? throw new ModelException(given.GetRequiredValue(from), "not a denoiser's checkpoint")),
                Weights = earlier.Weights,
            };
            run.NewRun(given, given.GetRequiredValue(folder)).Continue(start, cancellation);
            return Task.CompletedTask;
        });
        return command;
    }
}
