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

    private static readonly Option<string?> Style = OptionKinds.Choice("--style", "Default: light. The paper's U-Net is --style paper --width 64 --depth 4.", Styles.Keys);
    private static readonly Option<int?> Width = OptionKinds.Whole("--width", "Channels of the first level. Default: 32; pix2pix 43; mmb-aiat 64.", 1, UNet.MostWidth);
    private static readonly Option<int?> Depth = OptionKinds.Whole("--depth", "How often the map is halved. Default: 3; pix2pix 2.", 0, UNet.MostDepth);
    private static readonly Option<int?> Blocks = OptionKinds.Whole(
        "--blocks", "Residual blocks at a lower level, or pairs of transformers. Default: 1; pix2pix 3; mmb-aiat 4.", 1, UNet.MostBlocks);

    private static readonly Option<bool> NoTones = OptionKinds.Flag("--no-tones", "A detector sees the CQT alone.");
    private static readonly LossOptions Losses = new("l1,peaks,match=0.5");

    public static Schedule UsualSchedule { get; } = new(Steps: 10_000, BatchSize: 4, LearningRate: 0.002) { ValidationBatches = 48 };

    public static Command Create() =>
        new Command("train", "Train a denoiser for fingerprints from scratch.")
            .With([Style, Width, Depth, Blocks, NoTones, DataOptions.Pairs, .. Losses.All])
            .Starting(Start);

    private static Checkpoint Start(ParseResult given)
    {
        UNet usual = UNet.Usual(Styles[given.GetValue(Style) ?? "light"]);
        UNet network = usual with
        {
            Width = given.GetValue(Width) ?? usual.Width,
            Depth = given.GetValue(Depth) ?? usual.Depth,
            Blocks = given.GetValue(Blocks) ?? usual.Blocks,
            HearsTones = usual.HearsTones && !given.GetValue(NoTones),
        };
        Check(network);
        DenoiserRecipe recipe = Losses.Apply(given, new(network, new()), isForSearch: network.IsDetector);
        Schedule schedule = given.Schedule(UsualSchedule);
        return new Checkpoint(schedule, given.Folders()) { Denoiser = recipe, Weights = Weights.Initial(recipe.Layers(), schedule.Seed).Values };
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
