using Afp.Training.Commands;

namespace Afp.Training;

internal static class Program
{
    private static readonly CommandEntry[] Commands =
    [
        new("train", TrainCommand.Create),
        new("fine-tune", FineTuneCommand.Create),
        new("calibrate", CalibrateCommand.Create),
        new("refit", RefitCommand.Create),
        new("expander", ExpanderCommand.Create),
        new("mel2mel", GenerativeCommand.Mel2Mel.Create),
        new("diffwave", GenerativeCommand.DiffWave.Create),
        new("diffusion", GenerativeCommand.Diffusion.Create),
        new("resume", ResumeCommand.Create),
        new("export", ExportCommand.Create),
    ];

    public static int Main(string[] arguments) =>
        new Tool("afp-train", "Trains and exports the networks of afp.", Commands) { ExpandsArguments = true }.Run(arguments);
}
