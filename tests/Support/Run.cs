using System.Diagnostics;
using System.Text.Json;

namespace Afp.Tests.Support;

/// <summary>A finished run of the real program.</summary>
internal sealed record Run(int Code, string Output, string Errors)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public JsonElement[] Json => [.. Lines.Select(line => JsonElement.Parse(line))];

    /// <summary>Runs the afp that AFP_PROGRAM names, so that the tests can try a published one; else this build.</summary>
    public static ProcessStartInfo Info(IEnumerable<string> arguments)
    {
        ProcessStartInfo info = Built(arguments);
        if (Environment.GetEnvironmentVariable("AFP_PROGRAM") is { Length: > 0 } published)
        {
            info.FileName = published;
            info.ArgumentList.RemoveAt(0);
        }

        return info;
    }

    /// <summary>Runs this build, whose vector width the runtime chooses as it starts.</summary>
    public static ProcessStartInfo Built(IEnumerable<string> arguments, string program = "afp") =>
        new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Join(FolderOf(program), $"{program}.dll"), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
            Environment = { ["AFP_CATALOG"] = "", ["AFP_TOKEN"] = "" },
        };

    // The tests' own folder lacks what ASP.NET Core brings, and afp-train does not run on that.
    private static string FolderOf(string program)
    {
        string tests = Path.GetFullPath("../../..", AppContext.BaseDirectory);
        string build = Path.GetRelativePath(tests, AppContext.BaseDirectory);
        return program == "afp" ? AppContext.BaseDirectory : Path.Join(tests, "..", "Training", build);
    }

    /// <summary>Has another program start it.</summary>
    public static ProcessStartInfo Through(ProcessStartInfo info, string program, params string[] arguments)
    {
        foreach ((int index, string argument) in arguments.Append(info.FileName).Index())
        {
            info.ArgumentList.Insert(index, argument);
        }

        info.FileName = program;
        return info;
    }

    /// <summary>A shell starts background jobs with SIGINT ignored, and children inherit that.</summary>
    public static ProcessStartInfo Interruptible(params string[] arguments) => Through(Info(arguments), "env", "--default-signal=INT");

    public static Task<Run> Afp(params string[] arguments) => Of(Info(arguments));

    public static async Task<Run> Of(ProcessStartInfo info, byte[] input = null, Func<Process, Task> meanwhile = null)
    {
        using Process process = Process.Start(info);
        try
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
            await process.StandardInput.BaseStream.WriteAsync(input ?? []);
            await (meanwhile?.Invoke(process) ?? Task.CompletedTask);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(4));
            return new(process.ExitCode, await output, await errors);
        }
        finally
        {
            process.Kill();
        }
    }

    public static void Signal(Process process, string signal)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]);
        kill.WaitForExit();
    }

    public Run Succeeded()
    {
        Assert.True(Code == 0, $"exit code {Code}: {Errors}");
        return this;
    }

    /// <summary>Exit code 2, and one line that holds each of the parts.</summary>
    public void FailedWith(params string[] parts)
    {
        string line = Assert.Single(Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => !line.Contains("warning:"));
        Assert.All(parts, part => Assert.Contains(part, line));
        Assert.Equal(2, Code);
    }
}
