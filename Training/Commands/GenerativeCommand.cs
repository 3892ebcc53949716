using Afp.Training.Generative;

namespace Afp.Training.Commands;

/// <summary>The commands for the generative networks, each of which has a small size and its paper's.</summary>
internal sealed record GenerativeCommand(string Description, GenerativeRecipe Small, GenerativeRecipe Paper, int PaperBatchSize)
{
    private const string PaperSize = "paper";
    private const double PaperLearningRate = 2e-4;

    private static readonly Schedule SmallSchedule = new(Steps: 10_000, BatchSize: 4, LearningRate: 0.002) { StepsPerCheckpoint = 500, ValidationBatches = 24 };

    private static readonly Option<int?> Width = OptionKinds.Whole("--width", "Channels of the first level, in place of the size's.", 2, 256);
    private static readonly Option<string?> Size = OptionKinds.Choice(
        "--size", "The paper's needs a GPU, and takes its batch, rate and optimizer. Default: small.", ["small", PaperSize]);

    private readonly Option<string?> _from = OptionKinds.Text(
        "--from", "RUN", $"Starts from a run, a checkpoint, an .onnx model or the shipped '{Small.Kind()}', and keeps its size.");

    public static GenerativeCommand Mel2Mel { get; } =
        new("Train Mel2Mel, which turns a poor recording's mel spectrogram into a good one's.", Mel2MelRecipe.Small, Mel2MelRecipe.Paper, PaperBatchSize: 64);

    public static GenerativeCommand DiffWave { get; } =
        new("Train DiffWave, which turns a mel spectrogram into sound.", DiffWaveRecipe.Small, DiffWaveRecipe.Paper, PaperBatchSize: 8);

    public static GenerativeCommand Diffusion { get; } =
        new("Train a diffusion model of clean music, for afp denoise --method diffusion.", DiffusionRecipe.Small, DiffusionRecipe.Paper, PaperBatchSize: 1);

    private string Kind => Small.Kind();

    public Command Create() => new Command(Kind, Description).With(Size, Width, _from).Starting(StartOf);

    private Checkpoint StartOf(ParseResult given)
    {
        if (given.GetValue(_from) is not null && (given.GetValue(Size) is not null || given.GetValue(Width) is not null))
        {
            throw new UsageException("--from decides the size, so --size and --width do not apply");
        }

        GenerativeRecipe sized = given.GetValue(Size) == PaperSize ? Paper : Small;
        Start start = given.GetValue(_from) is { } path ? Find(path) : new Start(sized with { Width = given.GetValue(Width) ?? sized.Width });
        Schedule schedule = given.Schedule(UsualSchedule(start, isPaperSize: sized == Paper || start.Recipe == Paper));
        Weights weights = Weights.Initial(start.Recipe.Layers(), schedule.Seed).Taking(start.Weights);
        return new Checkpoint(schedule, given.Folders(start.Run?.Data)) { Generative = start.Recipe, Weights = weights.Values };
    }

    private Schedule UsualSchedule(Start start, bool isPaperSize)
    {
        Schedule usual = isPaperSize ? new Schedule(Steps: 1_000_000, PaperBatchSize, PaperLearningRate, OptimizerKind.Adam) { StepsPerCheckpoint = 2000 } : SmallSchedule;

        // Another seed, or the network would meet its first examples again.
        return start.Weights is null ? usual : usual with { Seed = (start.Run?.Schedule ?? usual).Seed + 1 };
    }

    private Start Find(string path)
    {
        bool isShipped = path == Kind && !Path.Exists(path);
        if (isShipped || Checkpoint.IsModelPath(path))
        {
            byte[] onnx = isShipped ? OnnxModel.ReadShipped(Kind) : OnnxModel.ReadFile(path);
            (GenerativeRecipe exported, Weights weights) = GenerativeRecipe.FromOnnx(path, onnx, Kind);
            return new Start(exported, weights);
        }

        Checkpoint run = Checkpoint.Load(path);
        return run.Generative is { } recipe && recipe.Kind() == Kind
            ? new Start(recipe, new Weights(recipe.Layers(), run.Weights), run)
            : throw new ModelException(path, $"not a checkpoint of {Kind}");
    }

    private sealed record Start(GenerativeRecipe Recipe, Weights? Weights = null, Checkpoint? Run = null);
}
