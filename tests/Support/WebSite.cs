using System.Net;
using System.Net.Sockets;

namespace Afp.Tests.Support;

/// <summary>One request, and the connection on which to answer it with any bytes at all.</summary>
internal sealed record Visit(string Path, Dictionary<string, string> Headers, string Body, Stream Connection)
{
    public Task SendAsync(string head, byte[] body) => Connection.WriteAsync((byte[])[.. Encoding.ASCII.GetBytes($"{head}\r\n\r\n"), .. body]).AsTask();

    public Task AnswerAsync(byte[] body, int status = 200, string header = "Server: test") =>
        SendAsync($"HTTP/1.1 {status} X\r\n{header}\r\nConnection: close\r\nContent-Length: {body.Length}", body);

    public Task AnswerAsync(string text, int status = 200, string header = "Server: test") => AnswerAsync(Encoding.UTF8.GetBytes(text), status, header);

    public Task AnswerFromAsync(string folder) => File.Exists(folder + Path) ? AnswerAsync(File.ReadAllBytes(folder + Path)) : AnswerAsync("", 404);
}

/// <summary>A web server on loopback that can misbehave, and can go away and come back.</summary>
internal sealed class WebSite : IDisposable
{
    private readonly Func<Visit, Task> _answer;
    private readonly int _port = LoopbackPorts.Take();
    private TcpListener _listener;

    public WebSite(Func<Visit, Task> answer)
    {
        _answer = answer;
        Start();
    }

    public ConcurrentQueue<Visit> Visits { get; } = new();

    public string Url(string path, string credentials = "") => $"http://{credentials}127.0.0.1:{_port}{path}";

    public void Start()
    {
        _listener = new TcpListener(IPAddress.Loopback, _port);
        _listener.Start();
        _ = Task.Run(() => AcceptAsync(_listener));
    }

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync(TcpListener listener)
    {
        while (true)
        {
            _ = ServeAsync(await listener.AcceptTcpClientAsync());
        }
    }

    private async Task ServeAsync(TcpClient client)
    {
        using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
        string path = (await reader.ReadLineAsync()).Split(' ')[1];
        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        while ((await reader.ReadLineAsync()).Split(": ", 2) is [string name, string value])
        {
            headers[name] = value;
        }

        char[] body = new char[int.Parse(headers.GetValueOrDefault("Content-Length", "0"), null)];
        if (body.Length > 0)
        {
            await reader.ReadBlockAsync(body);
        }

        var visit = new Visit(path, headers, Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(body)), client.GetStream());
        Visits.Enqueue(visit);
        await _answer(visit);
    }
}
