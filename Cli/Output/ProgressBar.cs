using Spectre.Console;

namespace Afp.Cli.Output;

/// <summary>A bar on standard error, drawn only on a terminal.</summary>
internal static class ProgressBar
{
    /// <summary>The work calls its argument once for each finished item.</summary>
    public static Task<T> RunAsync<T>(string description, int total, Func<Action, Task<T>> work) =>
        Console.IsErrorRedirected || total == 0 ? work(() => { }) : DrawAsync(description, total, work);

    /// <summary>The work tells its argument what share of it is done, from one thread.</summary>
    public static Task<T> ByShareAsync<T>(string description, bool isSlow, Func<IProgress<double>, Task<T>> work) =>
        RunAsync(description, isSlow ? Shares.Parts : 0, advance => work(new Shares(advance)));

    /// <summary>Hands each item to <paramref name="report"/> as it comes.</summary>
    public static Task ForEachAsync<T>(string description, int total, IAsyncEnumerable<T> items, ResultWriter results, Action<T> report)
    {
        // Results that stream to the same terminal are progress enough.
        bool showsResults = !results.IsForPeople && !Console.IsOutputRedirected;
        return RunAsync(description, showsResults ? 0 : total, async advance =>
        {
            await foreach (T item in items)
            {
                report(item);
                advance();
            }

            return true;
        });
    }

    private static async Task<T> DrawAsync<T>(string description, int total, Func<Action, Task<T>> work)
    {
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        Messages.Interject = console.WriteLine;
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
            Messages.Interject = null;
        }
    }

    private sealed class Shares(Action advance) : IProgress<double>
    {
        public const int Parts = 10_000;

        private int _done;

        public void Report(double share)
        {
            for (; _done < share * Parts; _done++)
            {
                advance();
            }
        }
    }
}
