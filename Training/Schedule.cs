namespace Afp.Training;

/// <summary>How a run proceeds. The rate warms up, holds, and falls to nothing over the last part, so a run can be lengthened until then.</summary>
internal sealed record Schedule(int Steps, int BatchSize, double LearningRate, OptimizerKind Optimizer = OptimizerKind.Muon, long Seed = 1)
{
    private const double DecayShare = 0.4;
    private const int WarmUpSteps = 30;

    public int StepsPerCheckpoint { get; init; } = 200;

    public int ValidationBatches { get; init; } = 12;

    public double RateAt(int step) => LearningRate * Math.Min(Math.Min(1, (step + 1.0) / WarmUpSteps), (Steps - step) / (DecayShare * Steps));
}
