using Afp.Augment;
using Afp.Benchmarks.Support;

namespace Afp.Benchmarks.Fuzzing;

/// <summary>Gives a parser one mangled input. It throws what the parser throws, or <see cref="WrongAnswerException"/>.</summary>
internal delegate Task FuzzRound(Random random);

internal sealed class WrongAnswerException(string message) : Exception(message);

/// <summary>Feeds afp's own parsers mangled input. Each must answer, or refuse in one clear line. The tests run the first rounds of each.</summary>
internal static class Fuzzer
{
    private const double LongestSeconds = 5;
    private const double MostMegabytes = 1000;

    private static double CpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public static async Task<FuzzRound> PrepareAsync(string parser, Scratch scratch) => parser switch
    {
        "wav" => FileFuzzing.Wav,
        "list" => new ListFuzzing(scratch).Feed,
        "text" => new TextFuzzing(scratch).Feed,
        "chain" => FileFuzzing.Chain,
        "manifest" => (await CatalogFuzzing.CreateAsync()).ManifestAsync,
        "pages" => (await CatalogFuzzing.CreateAsync()).PagesAsync,
        "peaks" => (await CatalogFuzzing.CreateAsync()).PeaksAsync,
        "export" => (await CatalogFuzzing.CreateAsync()).ExportAsync,
        _ => throw new ArgumentException($"Unknown parser '{parser}'.", nameof(parser)),
    };

    /// <summary>Whether the input was refused. A fault of the parser is thrown.</summary>
    public static async Task<bool> IsRefusedAsync(FuzzRound feed, int round)
    {
        try
        {
            await feed(Seeds.Random(round, "fuzz"));
            return false;
        }
        catch (Exception failure) when (IsClear(failure))
        {
            return true;
        }
    }

    public static bool IsClear(Exception failure) => failure is AudioException or CatalogException or InvalidDataException && !failure.Message.Contains('\n');

    /// <summary>The minutes are of CPU time.</summary>
    public static async Task RunAsync(string parser, double minutes)
    {
        using var scratch = new Scratch();
        FuzzRound feed = await PrepareAsync(parser, scratch);
        var faults = new HashSet<string>();
        int rounds = 0;
        int refusals = 0;
        double slowestSeconds = 0;
        long mostBytes = 0;
        for (; CpuSeconds < 60 * minutes; rounds++)
        {
            double began = CpuSeconds;
            long bytesBefore = GC.GetTotalAllocatedBytes();
            Task<bool> round = Task.Run(() => IsRefusedAsync(feed, rounds));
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
