using System.CommandLine;
using System.Runtime.InteropServices;
using Afp.Training.Commands;

namespace Afp.Training;

internal static class Program
{
    public static int Main(string[] arguments)
    {
        using var interrupted = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            // The first signal ends the step and writes a checkpoint; a second one ends the process.
            signal.Cancel = !interrupted.IsCancellationRequested;
            interrupted.Cancel();
        }

        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        CancellationToken stop = interrupted.Token;
        var root = new RootCommand("Trains and exports the networks of afp.")
        {
            TrainCommand.Create(stop), FineTuneCommand.Create(stop), ExpanderCommand.Create(stop), ResumeCommand.Create(stop), ExportCommand.Create(),
        };
        try
        {
            ParseResult given = root.Parse(arguments.Length == 0 ? ["--help"] : arguments);
            return given.Errors.Count > 0 ? throw new InvalidDataException($"{given.Errors[0].Message} See --help.") : given.Invoke(new() { EnableDefaultExceptionHandler = false });
        }
        catch (OperationCanceledException)
        {
            return 130;
        }
        catch (Exception failure) when (failure.GetBaseException() is IOException or InvalidDataException or UnauthorizedAccessException || failure is IOException or InvalidDataException)
        {
            TrainingRun.Say((failure is AggregateException all ? all.InnerExceptions[0] : failure).Message.ReplaceLineEndings(" "));
            return 2;
        }
    }
}
