using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>
/// What one server says of the settings under which it could lose data. Hosted servers and ACLs forbid some commands,
/// so each fact is asked for in more than one way. Null means that none was answered.
/// </summary>
internal sealed class RedisNode(IServer server)
{
    private const int ReplicaProbeMilliseconds = 100;

    /// <summary>The setting that lets it drop afp's keys, and how to mend that; null if it has none.</summary>
    public async Task<string?> FindEvictionAsync()
    {
        // The volatile policies spare keys that never expire, as all of afp's do.
        string? policy = await EvictionPolicyAsync().ConfigureAwait(false);
        return policy?.StartsWith("allkeys", StringComparison.Ordinal) == true
            ? $"Redis may evict parts of the catalogue (maxmemory-policy {policy}), so afp writes nothing to it; set maxmemory-policy noeviction"
            : null;
    }

    /// <summary>Replicas count that have stalled, or that are still receiving their first copy.</summary>
    public async Task<bool> HasReplicasAsync()
    {
        if (await InfoAsync("replication", "connected_slaves").ConfigureAwait(false) is { } count)
        {
            return count != "0";
        }

        if (await AskAsync("CLIENT", "LIST", "TYPE", "replica").ConfigureAwait(false) is { } replicas)
        {
            return replicas.ToString().Length > 0;
        }

        // These two know only of replicas that have their first copy.
        if (await AskAsync("ROLE").ConfigureAwait(false) is { Length: > 2 } role)
        {
            return role[2].Length > 0;
        }

        return await AskAsync("WAIT", 1, ReplicaProbeMilliseconds).ConfigureAwait(false) is { } confirming && (int)confirming > 0;
    }

    public async Task<bool?> IsPrimaryAsync()
    {
        string? role = await InfoAsync("replication", "role").ConfigureAwait(false);
        role ??= (await AskAsync("ROLE").ConfigureAwait(false))?[0].ToString();
        return role is null ? null : role == "master";
    }

    public async Task<List<string>> FindRisksAsync()
    {
        var risks = new List<string>();
        if (await InfoAsync("replication", "role").ConfigureAwait(false) is null)
        {
            risks.Add("Redis does not answer INFO, so afp cannot fully check its eviction, persistence or replicas; allow INFO");
        }

        if (await FindEvictionAsync().ConfigureAwait(false) is { } eviction)
        {
            risks.Add(eviction);
        }

        string? persists = await InfoAsync("persistence", "aof_enabled").ConfigureAwait(false) ?? await SettingAsync("appendonly").ConfigureAwait(false);
        if (persists is "0" or "no")
        {
            risks.Add("Redis does not persist every write, so a restart can lose tracks; set appendonly yes");
        }

        return risks;
    }

    private async Task<string?> EvictionPolicyAsync() =>
        await InfoAsync("memory", "maxmemory_policy").ConfigureAwait(false) ?? await SettingAsync("maxmemory-policy").ConfigureAwait(false);

    private async Task<string?> SettingAsync(string name) =>
        await AskAsync("CONFIG", "GET", name).ConfigureAwait(false) is { Length: 2 } pair ? pair[1].ToString() : null;

    private async Task<string?> InfoAsync(string section, string name)
    {
        RedisResult? text = await AskAsync("INFO", section).ConfigureAwait(false);
        string? line = text?.ToString().Split("\r\n").FirstOrDefault(line => line.StartsWith($"{name}:", StringComparison.Ordinal));
        return line?[(name.Length + 1)..];
    }

    private async Task<RedisResult?> AskAsync(string command, params object[] arguments)
    {
        try
        {
            return await server.ExecuteAsync(command, arguments).ConfigureAwait(false);
        }
        catch (RedisServerException refusal) when (!RedisLink.IsPassing(refusal))
        {
            return null;
        }
    }
}
