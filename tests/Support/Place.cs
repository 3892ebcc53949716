namespace Afp.Tests.Support;

/// <summary>Somewhere for a catalogue to live: the same tests run on a file and on Redis.</summary>
internal sealed class Place : IDisposable
{
    public const string File = "file";
    public const string Redis = "redis";

    private readonly TempFolder _folder = new();
    private RedisServer _redis;

    public string Location => Named("main");

    public static async Task<Place> OfAsync(string kind) => new() { _redis = kind == Redis ? await RedisServer.StartAsync() : null };

    public string Named(string name) => _redis is null ? _folder.At($"{name}.afp") : $"{_redis.Url}?name={Uri.EscapeDataString(name)}";

    public void Dispose()
    {
        _redis?.Dispose();
        _folder.Dispose();
    }
}
