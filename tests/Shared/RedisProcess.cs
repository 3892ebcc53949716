using System.Diagnostics;

namespace Afp.Tests.Shared;

/// <summary>A real redis-server on a free loopback port, with the settings that the docs recommend.</summary>
internal class RedisProcess(params string[] settings) : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("afp-redis-");

    public int Port { get; } = LoopbackPorts.Take();

    public string Url => $"redis://127.0.0.1:{Port}";

    /// <summary>The text of its settings file, if it is to be a Sentinel.</summary>
    protected string? SentinelSettings { get; init; }

    protected Process? Process { get; private set; }

    public static string Cli(params string[] arguments)
    {
        using Process cli = Process.Start(new ProcessStartInfo("redis-cli", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        return cli.StandardOutput.ReadToEnd().Trim();
    }

    public string Ask(params string[] command) => Cli(["-h", "127.0.0.1", "-p", $"{Port}", .. command]);

    /// <summary>Starts it too.</summary>
    public async Task RestartAsync()
    {
        Kill();
        Process = Process.Start("redis-server", [.. Role(), "--port", $"{Port}", "--bind", "127.0.0.1", "--dir", _folder.FullName, "--logfile", "log", .. settings]);
        await Polling.UntilAsync(() => Ask("ping") is var reply && (reply == "PONG" || reply.StartsWith("NOAUTH", StringComparison.Ordinal)), "Redis to start");
    }

    /// <summary>As kill -9 does, with its saving child too.</summary>
    public void Kill()
    {
        Process?.Kill(entireProcessTree: true);
        Process?.WaitForExit();
        Process?.Dispose();
        Process = null;
    }

    public void Dispose()
    {
        Kill();
        _folder.Delete(recursive: true);
    }

    private string[] Role()
    {
        if (SentinelSettings is null)
        {
            return ["--save", "", "--appendonly", "yes", "--appendfsync", "always"];
        }

        string path = Path.Join(_folder.FullName, "sentinel.conf");
        File.WriteAllText(path, SentinelSettings);
        return [path, "--sentinel"];
    }
}
