using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Afp.Tests.Shared;

/// <summary>A real Icecast on a free loopback port, and encoders that feed it.</summary>
/// <param name="burstBytes">How much of the past a new listener gets.</param>
internal sealed class IcecastProcess(int burstBytes = 65535) : IDisposable
{
    private const string Password = "source-password";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("afp-icecast-");
    private readonly int _port = LoopbackPorts.Take();
    private Process? _process;

    public string UrlOf(string mount) => $"http://127.0.0.1:{_port}/{mount}";

    /// <summary>Starts it too.</summary>
    public async Task RestartAsync()
    {
        Kill();
        string settings = Path.Join(_folder.FullName, "icecast.xml");
        await File.WriteAllTextAsync(settings, Settings());
        _process = Process.Start(new ProcessStartInfo("icecast2", ["-c", settings]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        await Polling.UntilAsync(IsListening, "Icecast to start");
    }

    /// <summary>As kill -9 does.</summary>
    public void Kill()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    /// <summary>
    /// Sends an MP3 of constant bit rate as if it were being played from <paramref name="began"/> on. As with a real encoder,
    /// what is played while the server is down is lost.
    /// </summary>
    public async Task BroadcastAsync(string mount, byte[] mp3, int bitsPerSecond, DateTimeOffset began, CancellationToken cancellation)
    {
        int Due() => (int)Math.Clamp((DateTimeOffset.UtcNow - began).TotalSeconds * bitsPerSecond / 8, 0, mp3.Length);
        int? first = 0;
        while (Due() < mp3.Length)
        {
            try
            {
                using TcpClient client = await ConnectAsSourceAsync(mount, cancellation);
                for (int sent = first ?? Due(); sent < mp3.Length; await Task.Delay(100, cancellation))
                {
                    int due = Due();
                    await client.GetStream().WriteAsync(mp3.AsMemory(sent..due), cancellation);
                    sent = due;
                }
            }
            catch (Exception failure) when (failure is IOException or SocketException)
            {
                first = null;
                await Task.Delay(100, cancellation);
            }
        }
    }

    public async Task SetTitleAsync(string mount, string title)
    {
        using var client = new HttpClient { DefaultRequestHeaders = { Authorization = new("Basic", Credentials()) } };
        await client.GetStringAsync(UrlOf($"admin/metadata?mount=/{mount}&mode=updinfo&charset=UTF-8&song={Uri.EscapeDataString(title)}"));
    }

    public void Dispose()
    {
        Kill();
        _folder.Delete(recursive: true);
    }

    private static string Credentials() => Convert.ToBase64String(Encoding.ASCII.GetBytes($"source:{Password}"));

    private async Task<TcpClient> ConnectAsSourceAsync(string mount, CancellationToken cancellation)
    {
        var client = new TcpClient { NoDelay = true };
        await client.ConnectAsync(IPAddress.Loopback, _port, cancellation);
        string head = $"PUT /{mount} HTTP/1.0\r\nAuthorization: Basic {Credentials()}\r\nContent-Type: audio/mpeg\r\nIce-Public: 0\r\n\r\n";
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head), cancellation);
        await client.GetStream().ReadAtLeastAsync(new byte[1024], 1, cancellationToken: cancellation);
        return client;
    }

    private bool IsListening()
    {
        try
        {
            using var client = new TcpClient("127.0.0.1", _port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    // Icecast refuses to run as root.
    private string Settings() => $"""
        <icecast>
          <hostname>localhost</hostname>
          <limits><clients>200</clients><sources>100</sources><burst-size>{burstBytes}</burst-size></limits>
          <authentication><source-password>{Password}</source-password></authentication>
          <listen-socket><port>{_port}</port><bind-address>127.0.0.1</bind-address></listen-socket>
          <mount type="default"><charset>UTF-8</charset></mount>
          <paths><logdir>{_folder.FullName}</logdir><webroot>{_folder.FullName}</webroot><adminroot>{_folder.FullName}</adminroot></paths>
          <logging><accesslog>-</accesslog><errorlog>-</errorlog></logging>
          <security>{(Environment.IsPrivilegedProcess ? "<changeowner><user>nobody</user><group>nogroup</group></changeowner>" : "")}</security>
        </icecast>
        """;
}
