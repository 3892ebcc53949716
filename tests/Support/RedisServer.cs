using Afp.Storage.Segments;

namespace Afp.Tests.Support;

/// <summary>Redis for a test, which is skipped without it.</summary>
internal sealed class RedisServer(string[] settings) : RedisProcess(settings)
{
    // Keeps the tests, and the commands that they start, out of the user's own cache.
    static RedisServer() =>
        Environment.SetEnvironmentVariable(DiskCache.FolderVariable, Path.Join(AppContext.BaseDirectory, "disk-cache"));

    public static async Task<RedisServer> StartAsync(params string[] settings)
    {
        Tools.Need("redis-server");
        var server = new RedisServer(settings);
        await server.RestartAsync();
        return server;
    }

    public static async Task<RedisServer> StartSentinelAsync(string service, RedisServer primary)
    {
        var sentinel = new RedisServer([]) { SentinelSettings = $"sentinel monitor {service} 127.0.0.1 {primary.Port} 1\nsentinel down-after-milliseconds {service} 3000\n" };
        await sentinel.RestartAsync();
        return sentinel;
    }

    public void Signal(string signal) => Run.Signal(Process, signal);
}
