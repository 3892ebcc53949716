namespace Afp.Training.Commands;

/// <summary>The options that every kind of run takes.</summary>
internal sealed class RunOptions
{
    private readonly Option<int?> _steps = OptionKinds.Whole("--steps", "How many steps the schedule has.", 1, 100_000_000);
    private readonly Option<int?> _batch = OptionKinds.Whole("--batch", "Examples a step.", 1, 1024);
    private readonly Option<double?> _rate = OptionKinds.Number("--learning-rate", "The highest learning rate.", 1e-8, 1);
    private readonly Option<OptimizerKind?> _optimizer = new("--optimizer") { Description = "Default: muon." };
    private readonly Option<long?> _seed = new("--seed") { Description = "Decides the first weights and every example. Default: 1." };
    private readonly Option<int?> _every = OptionKinds.Whole("--checkpoint-every", "Steps between checkpoints.", 1, 1_000_000);
    private readonly Option<double?> _minutes = OptionKinds.Number("--minutes", "Stop after this long, with a checkpoint.", 0.001, 60_000);
    private readonly Option<int?> _threads = OptionKinds.Whole("--threads", "Default: all cores.", 1, 1024);
    private readonly Option<ComputeDevice> _device = new("--device") { Description = "Default: auto, which is CUDA where present." };

    public DataOptions Data { get; } = new();

    public void AddTo(Command command)
    {
        Data.AddTo(command);
        command.With(_steps, _batch, _rate, _optimizer, _seed, _every, _minutes, _threads, _device);
    }

    public Schedule Schedule(ParseResult given, Schedule usual) => usual with
    {
        Steps = given.GetValue(_steps) ?? usual.Steps,
        BatchSize = given.GetValue(_batch) ?? usual.BatchSize,
        LearningRate = given.GetValue(_rate) ?? usual.LearningRate,
        Optimizer = given.GetValue(_optimizer) ?? usual.Optimizer,
        Seed = given.GetValue(_seed) ?? usual.Seed,
        StepsPerCheckpoint = given.GetValue(_every) ?? usual.StepsPerCheckpoint,
    };

    public TrainingRun Run(ParseResult given, string folder) => new(
        folder, given.GetValue(_device), given.GetValue(_threads) ?? Environment.ProcessorCount, given.GetValue(_minutes) is { } minutes ? TimeSpan.FromMinutes(minutes) : null);

    public TrainingRun NewRun(ParseResult given, string folder) => File.Exists(Path.Join(folder, Checkpoint.FileName))
        ? throw new UsageException($"{folder}: it holds a run already; use 'afp-train resume', or another folder")
        : Run(given, folder);
}
