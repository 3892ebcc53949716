using Afp.Training.Denoising;

namespace Afp.Training.Commands;

internal static class FineTuneCommand
{
    public static Command Create()
    {
        var from = new Argument<string?>("FROM")
        {
            Description = "A run, a checkpoint, an .onnx model, or a shipped model: detector, paper or denoiser. Default: detector.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--out") { Description = "The new run's folder.", HelpName = "DIR", Required = true };
        var run = new RunOptions();
        var losses = new LossOptions("tversky");
        var command = new Command("fine-tune", "Train a U-Net further, with other losses or on your own recordings.") { from, folder, run.Data.Pairs };
        losses.AddTo(command);
        run.AddTo(command);
        command.SetAction((given, cancellation) =>
        {
            StartingPoint earlier = given.GetValue(from) is { } name ? StartingPoint.Find(name) : StartingPoint.OfShipped(ShippedModel.Detector);
            DenoiserRecipe recipe = losses.Apply(given, earlier.Recipe, earlier.Recipe.LearnsToSearch);
            Schedule schedule = run.Schedule(given, UsualSchedule(earlier));
            var start = new Checkpoint(schedule, run.Data.Folders(given, earlier.Run?.Data))
            {
                Denoiser = recipe,
                Weights = Weights.Initial(recipe.Layers(), schedule.Seed).Taking(new Weights(earlier.Recipe.Layers(), earlier.Weights)).Values,
            };
            run.NewRun(given, given.GetRequiredValue(folder)).Continue(start, cancellation);
            return Task.CompletedTask;
        });
        return command;
    }

    // Another seed, or the network would meet its first examples again. A trained detector is easily knocked off its best.
    private static Schedule UsualSchedule(StartingPoint earlier)
    {
        Schedule before = earlier.Run?.Schedule ?? TrainCommand.UsualSchedule;
        return TrainCommand.UsualSchedule with
        {
            Steps = 1000,
            BatchSize = before.BatchSize,
            LearningRate = earlier.Recipe.Network.IsDetector ? 0.0003 : 0.001,
            Seed = before.Seed + 1,
        };
    }
}
