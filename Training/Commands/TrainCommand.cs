using System.CommandLine;
using Afp.Training.Denoising;
using Afp.Training.Networks;

namespace Afp.Training.Commands;

internal static class TrainCommand
{
    private const long MostWeights = 400_000_000;

    public static Schedule UsualSchedule { get; } = new(Steps: 10_000, BatchSize: 4, LearningRate: 0.002) { ValidationBatches = 48 };

    public static Command Create()
    {
        var folder = new Option<string>("--out") { Description = "The run's folder.", HelpName = "DIR", Required = true };
        var style = new Option<UNetStyle>("--style") { Description = "Default: light. The paper's network is --style paper --width 64 --depth 4." };
        Option<int?> width = OptionKinds.Whole("--width", "Channels of the first level. Default: 32.", 1, UNet.MostWidth);
        Option<int?> depth = OptionKinds.Whole("--depth", "How often the map is halved. Default: 3.", 0, UNet.MostDepth);
        Option<int?> blocks = OptionKinds.Whole("--blocks", "Residual blocks each way at the lower levels of a light network or a detector. Default: 1.", 1, UNet.MostBlocks);
        var noTones = new Option<bool>("--no-tones") { Description = "A detector sees the CQT alone." };
        var run = new RunOptions();
        var losses = new LossOptions("l1,peaks,match=0.5");
        var command = new Command("train", "Train a U-Net denoiser from scratch.") { folder, style, width, depth, blocks, noTones, run.Data.Pairs };
        losses.AddTo(command);
        run.AddTo(command);
        command.SetAction((given, cancellation) =>
        {
            var network = new UNet(given.GetValue(style), given.GetValue(width) ?? 32, given.GetValue(depth) ?? 3) { Blocks = given.GetValue(blocks) ?? 1 };
            network = network with { HearsTones = network.HearsTones && !given.GetValue(noTones) };
            DenoiserRecipe recipe = losses.Apply(given, new(network, new()), isForSearch: network.IsDetector);
            List<ConvLayer> layers = recipe.Network.Describe().Layers;
            if (layers.Sum(layer => layer.Shape.Aggregate((product, size) => product * size)) > MostWeights)
            {
                throw new UsageException($"that network has more than the limit of {MostWeights:N0} weights");
            }

            Schedule schedule = run.Schedule(given, UsualSchedule);
            var start = new Checkpoint(schedule, run.Data.Folders(given)) { Denoiser = recipe, Weights = Weights.Initial(layers, schedule.Seed).Values };
            run.NewRun(given, given.GetRequiredValue(folder)).Continue(start, cancellation);
            return Task.CompletedTask;
        });
        return command;
    }
}
