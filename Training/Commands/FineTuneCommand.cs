using Afp.Training.Denoising;

namespace Afp.Training.Commands;

internal static class FineTuneCommand
{
    private static readonly LossOptions Losses = new("tversky");
    private static readonly Argument<string?> From = new("FROM")
    {
        Description = "A run, a checkpoint, an .onnx model, or a shipped model: detector, paper or denoiser. Default: detector.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create() =>
        new Command("fine-tune", "Train a U-Net further, with other losses or on your own recordings.")
            .With([From, DataOptions.Pairs, .. Losses.All])
            .Starting(Start);

    private static Checkpoint Start(ParseResult given)
    {
        StartingPoint earlier = given.GetValue(From) is { } name ? StartingPoint.Find(name) : StartingPoint.OfShipped(ShippedModel.Detector);
        DenoiserRecipe recipe = Losses.Apply(given, earlier.Recipe, earlier.Recipe.LearnsToSearch);
        Schedule schedule = given.Schedule(UsualSchedule(earlier));
        Weights weights = Weights.Initial(recipe.Layers(), schedule.Seed).Taking(new Weights(earlier.Recipe.Layers(), earlier.Weights));
        return new Checkpoint(schedule, given.Folders(earlier.Run?.Data)) { Denoiser = recipe, Weights = weights.Values };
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
