using Afp.Benchmarks.Support;

namespace Afp.Tests.Support;

/// <summary>Redis for a test, which is skipped without it.</summary>
internal sealed class RedisServer(string[] settings) : RedisProcess(settings)
{
    public static async Task<RedisServer> StartAsync(params string[] settings)
    {
        Tools.Need("redis-server");
        var server = new RedisServer(settings);
        await server.RestartAsync();
        return server;
    }

    public void Signal(string signal) => Run.Signal(Process, signal);
}
