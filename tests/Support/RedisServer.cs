using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Afp.Tests.Support;

/// <summary>A real redis-server on a free loopback port, with the settings that the docs recommend.</summary>
internal sealed class RedisServer : IDisposable
{
    private readonly string _program = Tools.Need("redis-server");
    private readonly TempFolder _folder = new();
    private readonly string[] _settings;
    private Process _process;

    private RedisServer(string[] settings) => _settings = settings;

    public int Port { get; } = FreePort();

    public string Url => $"redis://127.0.0.1:{Port}";

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static async Task<RedisServer> StartAsync(params string[] settings)
    {
        var server = new RedisServer(settings);
        await server.RestartAsync();
        return server;
    }

    public static string Cli(params string[] arguments)
    {
        using Process cli = Process.Start(new ProcessStartInfo(Tools.Need("redis-cli"), arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        return cli.StandardOutput.ReadToEnd().Trim();
    }

    public string Ask(params string[] command) => Cli(["-h", "127.0.0.1", "-p", $"{Port}", .. command]);

    public async Task RestartAsync()
    {
        Kill();
        _process = Process.Start(_program,
            ["--port", $"{Port}", "--bind", "127.0.0.1", "--dir", _folder.Root, "--logfile", "log", "--save", "", "--appendonly", "yes", "--appendfsync", "always", .. _settings]);
        await Tools.UntilAsync(() => Ask("ping") is var reply && (reply == "PONG" || reply.StartsWith("NOAUTH", StringComparison.Ordinal)), "Redis to start");
    }

    public void Signal(string signal) => Run.Signal(_process, signal);

    /// <summary>As kill -9 does, with its saving child too.</summary>
    public void Kill()
    {
        _process?.Kill(entireProcessTree: true);
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    public void Dispose()
    {
        Kill();
        _folder.Dispose();
    }
}
