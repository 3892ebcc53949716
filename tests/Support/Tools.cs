using System.Diagnostics;

namespace Afp.Tests.Support;

/// <summary>What the full suite needs beyond the SDK. A test skips without it, unless AFP_REQUIRE_TOOLS is set.</summary>
internal static class Tools
{
    public static string Need(string name)
    {
        string path = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name)).FirstOrDefault(File.Exists);
        Assert.False(path is null && Environment.GetEnvironmentVariable("AFP_REQUIRE_TOOLS") is { Length: > 0 }, $"{name} is not installed");
        Skip.If(path is null, $"{name} is not installed");
        return path;
    }

    public static void NeedLinux() => Skip.IfNot(OperatingSystem.IsLinux(), "this needs Linux");

    public static string Checkout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Join(folder.FullName, "Afp.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName;
    }

    /// <summary>A path in the data that lies beside the checkout.</summary>
    public static string Shared(string relative)
    {
        string path = Path.Join(Path.GetDirectoryName(Checkout()), "shared", relative);
        Skip.IfNot(Path.Exists(path), $"../shared/{relative} is absent");
        return path;
    }

    public static void Ffmpeg(params string[] arguments) => Succeed("ffmpeg", ["-v", "error", "-nostdin", "-y", .. arguments]);

    /// <summary>Runs a program that prints little, and returns its output.</summary>
    public static string Succeed(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(Need(program), arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        string errors = process.StandardError.ReadToEnd();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors);
        return output;
    }

    public static float[] DecodeWithFfmpeg(string path, string scratchPath)
    {
        Ffmpeg("-i", path, "-f", "f32le", scratchPath);
        return MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(scratchPath)).ToArray();
    }

    public static Task UntilAsync(Func<bool> condition, string what) => Polling.UntilAsync(condition, what);
}
