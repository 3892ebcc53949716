namespace Afp.Training.Commands;

internal static class ResumeCommand
{
    private static readonly Argument<string> Run = new("RUN") { Description = "The run's folder." };

    public static Command Create() =>
        new Command("resume", "Go on from a run's checkpoint. Options that are not given stay as they were.")
            .With([Run, DataOptions.Pairs, .. RunOptions.All])
            .Running(RunAsync);

    private static Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        string path = given.GetRequiredValue(Run);
        Checkpoint state = Checkpoint.Load(path);
        string folder = File.Exists(path) ? Path.GetDirectoryName(Path.GetFullPath(path))! : path;
        return given.TrainAsync(folder, state with { Schedule = given.Schedule(state.Schedule), Data = given.Folders(state.Data) }, cancellation);
    }
}
