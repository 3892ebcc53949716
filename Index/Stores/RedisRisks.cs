using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>Finds the settings under which Redis loses data without saying so.</summary>
internal static class RedisRisks
{
    public static async Task<List<string>> FindAsync(IServer server)
    {
        var risks = new List<string>();

        // The volatile policies spare keys that never expire, as all of afp's do.
        if (await RedisLink.InfoAsync(server, "memory").ConfigureAwait(false) is { } memory
            && memory.GetValueOrDefault("maxmemory_policy", "") is var policy && policy.StartsWith("allkeys", StringComparison.Ordinal))
        {
            risks.Add($"Redis may evict parts of the catalogue (maxmemory-policy {policy}); set maxmemory-policy noeviction");
        }

        if (await RedisLink.InfoAsync(server, "persistence").ConfigureAwait(false) is { } persistence && persistence.GetValueOrDefault("aof_enabled") == "0")
        {
            risks.Add("Redis does not persist every write, so a restart can lose tracks; set appendonly yes");
        }

        return risks;
    }
}
