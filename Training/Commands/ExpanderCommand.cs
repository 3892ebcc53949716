using Afp.Training.Expansion;

namespace Afp.Training.Commands;

internal static class ExpanderCommand
{
    private static readonly Schedule FirstSchedule = new(Steps: 1000, BatchSize: 16, LearningRate: 0.004);
    private static readonly Schedule SecondSchedule = new(Steps: 400, BatchSize: 16, LearningRate: 0.006);
    private static readonly Option<string?> From = OptionKinds.Text("--from", "RUN", "A first-stage run. With it, the second stage learns the settings.");

    public static Command Create() =>
        new Command("expander", "Train the learned expander's controller: first its noise estimate, then, with --from, its settings.")
            .With(From)
            .Starting(given => given.GetValue(From) is { } path ? SecondStage(given, path) : FirstStage(given));

    private static Checkpoint FirstStage(ParseResult given)
    {
        var network = new ControllerNetwork();
        Schedule schedule = given.Schedule(FirstSchedule);
        float[] weights = Weights.Initial(network.Layers(), schedule.Seed).Values;
        return new Checkpoint(schedule, given.Folders()) { Controller = new(network, ControllerStage.Noise), Weights = weights };
    }

    private static Checkpoint SecondStage(ParseResult given, string path)
    {
        Checkpoint first = Checkpoint.Load(path);
        ControllerNetwork network = first.Controller?.Network ?? throw new ModelException(path, "not an expander's checkpoint");
        var start = new Checkpoint(given.Schedule(SecondSchedule), given.Folders(first.Data));
        return start with { Controller = new(network, ControllerStage.Settings), Weights = first.Weights };
    }
}
