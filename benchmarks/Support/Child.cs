using System.Diagnostics;

namespace Afp.Benchmarks.Support;

/// <summary>What a finished program printed and cost.</summary>
internal sealed record Child(string Output, double CpuSeconds, double WallSeconds, double PeakMegabytes)
{
    /// <summary>The most that it held apart from mapped files, which the system can drop at will.</summary>
    public double OwnMegabytes { get; init; }

    /// <summary>Linux only. Run one at a time, since CPU time is read from the total for all children.</summary>
    public static async Task<Child> RunAsync(string program, params string[] arguments)
    {
        double cpuBefore = ChildrenCpuSeconds(), peakBytes = 0, ownBytes = 0;
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        for (Task exit = process.WaitForExitAsync(); await Task.WhenAny(exit, Task.Delay(20)) != exit;)
        {
            peakBytes = Math.Max(peakBytes, StatusBytes(process.Id, "VmHWM"));
            ownBytes = Math.Max(ownBytes, StatusBytes(process.Id, "RssAnon"));
        }

        // afp exits with 1 for no match, and fpcalc with 3 at the end of a valid file.
        return process.ExitCode is 0 or 1 or 3
            ? new(await output, ChildrenCpuSeconds() - cpuBefore, clock.Elapsed.TotalSeconds, peakBytes / 1e6) { OwnMegabytes = ownBytes / 1e6 }
            : throw new InvalidOperationException($"{program} failed: {await errors}");
    }

    /// <summary>The run with the least CPU time, which is the one least disturbed.</summary>
    public static async Task<Child> BestOfAsync(int runs, Func<Task<Child>> run)
    {
        var results = new List<Child>();
        while (results.Count < runs)
        {
            results.Add(await run());
        }

        return results.MinBy(result => result.CpuSeconds)!;
    }

    /// <summary>A memory figure of a running process; 0 once it has ended.</summary>
    public static double StatusBytes(int processId, string field)
    {
        try
        {
            return File.ReadLines($"/proc/{processId}/status").Where(line => line.StartsWith(field, StringComparison.Ordinal))
                .Sum(line => 1024 * double.Parse(line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)[1], null));
        }
        catch (IOException)
        {
            return 0;
        }
    }

    private static double ChildrenCpuSeconds()
    {
        const int Children = -1;
        long[] usage = new long[18];
        return getrusage(Children, usage) == 0 ? usage[0] + usage[2] + ((usage[1] + usage[3]) / 1e6) : throw new InvalidOperationException("getrusage failed");
    }

    [DllImport("libc")]
    private static extern int getrusage(int who, [Out] long[] usage);
}
