namespace Afp.Training.Commands;

/// <summary>The options that every kind of run takes.</summary>
internal static class RunOptions
{
    private static readonly Option<string> Folder = new("--out") { Description = "The new run's folder.", HelpName = "DIR", Required = true };
    private static readonly Option<int?> Steps = OptionKinds.Whole("--steps", "How many steps the schedule has.", 1, 100_000_000);
    private static readonly Option<int?> Batch = OptionKinds.Whole("--batch", "Examples a step.", 1, 1024);
    private static readonly Option<double?> Rate = OptionKinds.Number("--learning-rate", "The highest learning rate.", 1e-8, 1);
    private static readonly Option<OptimizerKind?> Optimizer = new("--optimizer") { Description = "Default: muon." };
    private static readonly Option<long?> Seed = new("--seed") { Description = "Decides the first weights and every example. Default: 1." };
    private static readonly Option<int?> Every = OptionKinds.Whole("--checkpoint-every", "Steps between checkpoints.", 1, 1_000_000);
    private static readonly Option<double?> Minutes = OptionKinds.Number("--minutes", "Stop after this long, with a checkpoint.", 0.001, 60_000);
    private static readonly Option<ComputeDevice> Device = new("--device") { Description = "Default: auto, which is CUDA where present." };

    public static Option<int?> Threads { get; } = OptionKinds.Whole("--threads", "Default: all cores.", 1, 1024);

    public static Option[] All => [.. DataOptions.All, Steps, Batch, Rate, Optimizer, Seed, Every, Minutes, Threads, Device];

    /// <summary>Makes a command train in a new folder, from the checkpoint that its other options describe.</summary>
    public static Command Starting(this Command command, Func<ParseResult, Checkpoint> start) =>
        command.With([Folder, .. All]).Running((given, cancellation) =>
        {
            Checkpoint first = start(given);
            string folder = given.GetRequiredValue(Folder);
            if (File.Exists(Path.Join(folder, Checkpoint.FileName)))
            {
                throw new UsageException($"{folder}: it holds a run already; use 'afp-train resume', or another folder");
            }

            return given.TrainAsync(folder, first, cancellation);
        });

    public static Schedule Schedule(this ParseResult given, Schedule usual) => usual with
    {
        Steps = given.GetValue(Steps) ?? usual.Steps,
        BatchSize = given.GetValue(Batch) ?? usual.BatchSize,
        LearningRate = given.GetValue(Rate) ?? usual.LearningRate,
        Optimizer = given.GetValue(Optimizer) ?? usual.Optimizer,
        Seed = given.GetValue(Seed) ?? usual.Seed,
        StepsPerCheckpoint = given.GetValue(Every) ?? usual.StepsPerCheckpoint,
    };

    public static int ThreadCount(this ParseResult given) => given.GetValue(Threads) ?? Environment.ProcessorCount;

    public static Task TrainAsync(this ParseResult given, string folder, Checkpoint state, CancellationToken cancellation)
    {
        TimeSpan? budget = given.GetValue(Minutes) is { } minutes ? TimeSpan.FromMinutes(minutes) : null;
        new TrainingRun(folder, given.GetValue(Device), given.ThreadCount(), budget).Continue(state, cancellation);
        return Task.CompletedTask;
    }
}
