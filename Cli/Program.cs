using System.CommandLine;
using System.Runtime.InteropServices;
using Afp.Cli.Commands;
using Afp.Cli.Output;

namespace Afp.Cli;

internal static class Program
{
    // Each command is built only when it is asked for, since building them all shows in the start-up time.
    private static readonly (string Name, Func<Command> Create)[] Commands =
    [
        ("demo", DemoCommand.Create), ("ingest", IngestCommand.Create), ("identify", IdentifyCommand.Create), ("monitor", MonitorCommand.Create),
        ("list", ListCommand.Create), ("stats", StatsCommand.Create), ("remove", RemoveCommand.Create), ("check", CheckCommand.Create),
        ("export", ExportCommand.Create), ("import", ImportCommand.Create), ("duplicates", DuplicatesCommand.Create), ("serve", ServeCommand.Create),
        ("denoise", DenoiseCommand.Create), ("augment", AugmentCommand.Create), ("evaluate", EvaluateCommand.Create), ("inspect", InspectCommand.Create),
    ];

    public static int Main(string[] arguments)
    {
        using var interrupted = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            // The first signal lets the command finish what it has begun; a second one ends the process.
            signal.Cancel = !interrupted.IsCancellationRequested;
            _ = interrupted.CancelAsync();
        }

        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            return RunAsync(arguments.Length == 0 ? ["--help"] : arguments, interrupted.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            Terminal.Say("interrupted");
            return ExitCode.Interrupted;
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException or OutOfMemoryException)
        {
            Terminal.Say(failure is OutOfMemoryException ? "out of memory" : failure.Message);
            return ExitCode.Failed;
        }
    }

    private static Task<int> RunAsync(string[] arguments, CancellationToken cancellation)
    {
        var root = new RootCommand("Names the music in a bad recording. Start with 'afp demo'.");
        bool named = Array.Exists(Commands, command => command.Name == arguments[0]);
        foreach ((string name, Func<Command> create) in Commands)
        {
            if (!named || name == arguments[0])
            {
                root.Subcommands.Add(create());
            }
        }

        // File names may start with @ or a dash.
        ParseResult given = root.Parse(arguments, new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (given.Errors.Count > 0)
        {
            string cause = given.UnmatchedTokens is [var token, ..] ? $"unknown {(token.StartsWith('-') ? "option" : "command or argument")} '{token}'" : given.Errors[0].Message.ReplaceLineEndings(" ").TrimEnd('.');
            throw new InvalidDataException($"{cause}; see 'afp {(named ? arguments[0] + " " : "")}--help'");
        }

        return given.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, cancellation);
    }
}
