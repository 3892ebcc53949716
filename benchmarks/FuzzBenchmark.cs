using Afp.Benchmarks.Support;
using Afp.Tests.Shared.Fuzzing;

namespace Afp.Benchmarks;

/// <summary>Fuzzes one parser for minutes on end, and watches its time and memory.</summary>
internal static class FuzzBenchmark
{
    private const double LongestSeconds = 5;
    private const double MostMegabytes = 1000;

    private static double CpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    /// <summary>The minutes are of CPU time.</summary>
    public static async Task RunAsync(string parser, double minutes)
    {
        using var scratch = new Scratch();
        FuzzRound feed = await Fuzzer.PrepareAsync(parser, scratch);
        var faults = new HashSet<string>();
        int rounds = 0;
        int refusals = 0;
        double slowestSeconds = 0;
        long mostBytes = 0;
        for (; CpuSeconds < 60 * minutes; rounds++)
        {
            double began = CpuSeconds;
            long bytesBefore = GC.GetTotalAllocatedBytes();
            Task<bool> round = Task.Run(() => Fuzzer.IsRefusedAsync(feed, rounds));
            await AwaitEndAsync(round, rounds);
            if (round.Exception?.InnerException is { } fault)
            {
                Report(fault, rounds, faults);
            }

            refusals += round is { IsCompletedSuccessfully: true, Result: true } ? 1 : 0;
            slowestSeconds = Math.Max(slowestSeconds, CpuSeconds - began);
            mostBytes = Math.Max(mostBytes, GC.GetTotalAllocatedBytes() - bytesBefore);
        }

        Targets.Show($"{parser}: inputs", rounds);
        Targets.Show($"{parser}: refused, %", 100.0 * refusals / rounds);
        Targets.AtMost($"{parser}: kinds of fault", faults.Count, 0);
        Targets.AtMost($"{parser}: the slowest input, s of CPU", slowestSeconds, LongestSeconds);
        Targets.AtMost($"{parser}: the most allocated for one, MB", mostBytes / 1e6, MostMegabytes);
    }

    private static async Task AwaitEndAsync(Task round, int number)
    {
        double deadline = CpuSeconds + (4 * LongestSeconds);
        while (!round.IsCompleted)
        {
            await round.WaitAsync(TimeSpan.FromSeconds(1)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (CpuSeconds > deadline)
            {
                throw new TimeoutException($"round {number} does not end");
            }
        }
    }

    private static void Report(Exception fault, int round, HashSet<string> known)
    {
        string[] ownFrames = [.. fault.ToString().Split('\n').Where(line => line.Contains(" at Afp.", StringComparison.Ordinal)).Take(3)];
        if (known.Add($"{fault.GetType()} {ownFrames.FirstOrDefault()}"))
        {
            Console.WriteLine($"round {round}: {fault.GetType().Name}: {fault.Message}\n{string.Join('\n', ownFrames)}");
        }
    }
}
