using Afp.Training.Denoising;

namespace Afp.Training.Commands;

internal static class TrainCommand
{
    private const long MostWeights = 400_000_000;

    private static readonly Dictionary<string, UNetStyle> Styles = new()
    {
        ["light"] = UNetStyle.Light,
        ["detector"] = UNetStyle.Detector,
        ["paper"] = UNetStyle.Paper,
        ["pix2pix"] = UNetStyle.Pix2pix,
        ["mmb-aiat"] = UNetStyle.MmbAiat,
    };

    public static Schedule UsualSchedule { get; } = new(Steps: 10_000, BatchSize: 4, LearningRate: 0.002) { ValidationBatches = 48 };

    public static Command Create()
    {
        var folder = new Option<string>("--out") { Description = "The run's folder.", HelpName = "DIR", Required = true };
        Option<string?> style = OptionKinds.Choice("--style", "Default: light. The paper's U-Net is --style paper --width 64 --depth 4.", Styles.Keys);
        Option<int?> width = OptionKinds.Whole("--width", "Channels of the first level. Default: 32; pix2pix 43; mmb-aiat 64.", 1, UNet.MostWidth);
        Option<int?> depth = OptionKinds.Whole("--depth", "How often the map is halved. Default: 3; pix2pix 2.", 0, UNet.MostDepth);
        Option<int?> blocks = OptionKinds.Whole("--blocks", "Residual blocks at a lower level, or pairs of transformers. Default: 1; pix2pix 3; mmb-aiat 4.", 1, UNet.MostBlocks);
        var noTones = new Option<bool>("--no-tones") { Description = "A detector sees the CQT alone." };
        var run = new RunOptions();
        var losses = new LossOptions("l1,peaks,match=0.5");
        var command = new Command("train", "Train a denoiser for fingerprints from scratch.") { folder, style, width, depth, blocks, noTones, run.Data.Pairs };
        losses.AddTo(command);
        run.AddTo(command);
        command.SetAction((given, cancellation) =>
        {
            UNet usual = UNet.Usual(Styles[given.GetValue(style) ?? "light"]);
            UNet network = usual with
            {
                Width = given.GetValue(width) ?? usual.Width,
                Depth = given.GetValue(depth) ?? usual.Depth,
                Blocks = given.GetValue(blocks) ?? usual.Blocks,
                HearsTones = usual.HearsTones && !given.GetValue(noTones),
            };
            Check(network);

            DenoiserRecipe recipe = losses.Apply(given, new(network, new()), isForSearch: network.IsDetector);
            Schedule schedule = run.Schedule(given, UsualSchedule);
            var start = new Checkpoint(schedule, run.Data.Folders(given)) { Denoiser = recipe, Weights = Weights.Initial(recipe.Layers(), schedule.Seed).Values };
            run.NewRun(given, given.GetRequiredValue(folder)).Continue(start, cancellation);
            return Task.CompletedTask;
        });
        return command;
    }

    private static void Check(UNet network)
    {
        if (network.Problem() is { } problem)
        {
            throw new UsageException(problem);
        }

        if (network.Describe().Layers.Sum(layer => layer.Shape.Aggregate((product, size) => product * size)) > MostWeights)
        {
            throw new UsageException($"that network has more than the limit of {MostWeights:N0} weights");
        }
    }
}
