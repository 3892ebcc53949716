namespace Afp.Training.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("RUN") { Description = "The run's folder." };
        var run = new RunOptions();
        var command = new Command("resume", "Go on from a run's checkpoint. Options that are not given stay as they were.") { folder, run.Data.Pairs };
        run.AddTo(command);
        command.SetAction((given, cancellation) =>
        {
            string path = given.GetRequiredValue(folder);
            Checkpoint state = Checkpoint.Load(path);
            run.Run(given, File.Exists(path) ? Path.GetDirectoryName(Path.GetFullPath(path))! : path)
                .Continue(state with { Schedule = run.Schedule(given, state.Schedule), Data = run.Data.Folders(given, state.Data) }, cancellation);
            return Task.CompletedTask;
        });
        return command;
    }
}
