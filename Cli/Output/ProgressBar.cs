using Spectre.Console;

namespace Afp.Cli.Output;

/// <summary>A bar on standard error, drawn only on a terminal.</summary>
internal static class ProgressBar
{
    /// <summary>The work calls its argument once for each finished item. Results that stream to the same terminal are progress enough.</summary>
    public static Task<T> RunAsync<T>(string description, int total, Func<Action, Task<T>> work, bool streamsResults = false) =>
        Console.IsErrorRedirected || total == 0 || (streamsResults && !Console.IsOutputRedirected) ? work(() => { }) : DrawAsync(description, total, work);

    private static async Task<T> DrawAsync<T>(string description, int total, Func<Action, Task<T>> work)
    {
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        Terminal.Interject = console.WriteLine;
        try
        {
            return await console.Progress().AutoClear(true)
                .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
                .StartAsync(progress =>
                {
                    ProgressTask bar = progress.AddTask(description, maxValue: total);
                    return work(() => bar.Increment(1));
                });
        }
        finally
        {
            Terminal.Interject = null;
        }
    }
}
