using StackExchange.Redis;

namespace Afp.Storage.Stores;

/// <summary>
/// A catalogue in Redis or Redis Cluster. The manifest and the track records share one slot, so that a script changes
/// them together; blobs are spread over many.
/// </summary>
internal sealed class RedisStore : ICatalogStore
{
    // Enough tags to spread a segment evenly, and few enough that one MGET fetches many pages.
    private const int TagsPerGroup = 256;

    // One large reply would hold up every other client.
    private const int KeysPerCommand = 256;
    private const int CommandsInFlight = 64;
    private const int ScanPage = 2000;

    // Few enough to cross a slow line within one call's deadline.
    private const int BlobsPerCall = 4096;

    // A full server lets a script write freely once it has begun with a deletion. Only blobs are then refused, so tracks can still be removed.
    private const string EvenWhenFull = "redis.call('HDEL', KEYS[1], 'nothing')\n";

    private const string CommitScript = EvenWhenFull + """
        if (redis.call('HGET', KEYS[1], 'manifest') or '') ~= ARGV[1] then return 0 end
        redis.call('HSET', KEYS[1], 'manifest', ARGV[2])
        for i = 3, #ARGV, 2 do
          if ARGV[i + 1] == '' then redis.call('HDEL', KEYS[2], ARGV[i]) else redis.call('HSET', KEYS[2], ARGV[i], ARGV[i + 1]) end
        end
        return 1
        """;

    // The clock keeps numbers fresh even if the server lost its latest writes.
    private const string ReserveScript = EvenWhenFull + """
        local first = math.max(tonumber(redis.call('HGET', KEYS[1], 'groups') or 1), tonumber(ARGV[2]))
        redis.call('HSET', KEYS[1], 'groups', string.format('%.0f', first + ARGV[1]))
        return first
        """;

    private readonly RedisLink _link;
    private readonly RedisWriter _writer;
    private readonly string _blobPrefix;
    private readonly RedisKey _head;
    private readonly RedisKey _tracks;

    private RedisStore(RedisLink link, RedisAddress address)
    {
        _writer = new(() => link.ConnectAgainAsync(address));

        // Escaping leaves no brace, colon or wildcard, so no name can reach into another's keys.
        string name = Uri.EscapeDataString(address.CatalogName);
        (_link, _blobPrefix, _head, _tracks) = (link, $"afp:{name}:{{", $"afp:{{{name}}}:head", $"afp:{{{name}}}:tracks");
    }

    public string Name => _link.Name;

    public DiskCache DiskCache { get; } = DiskCache.FromEnvironment();

    public long? FileBytes => null;

    public static async Task<ICatalogStore> ConnectAsync(string location)
    {
        RedisAddress address = RedisAddress.Parse(location);
        return new RedisStore(await RedisLink.ConnectAsync(address).ConfigureAwait(false), address);
    }

    public Task<byte[]?> ReadManifestAsync(CancellationToken cancellation) => _link.RunAsync(async db =>
    {
        // Asked in this order, a first commit in between cannot look like a lost manifest.
        Task<bool> hasTracks = db.KeyExistsAsync(_tracks);
        Task<RedisValue> manifest = db.HashGetAsync(_head, "manifest");
        await Task.WhenAll(hasTracks, manifest).ConfigureAwait(false);
        return (byte[]?)manifest.Result ?? (hasTracks.Result ? [] : null);
    }, cancellation);

    public async Task<bool> TryCommitAsync(byte[]? expected, byte[] manifest, IReadOnlyList<TrackEntry> changes, CancellationToken cancellation)
    {
        IEnumerable<RedisValue> fields = changes.SelectMany(change => new RedisValue[] { TrackIds.Format(change.Id), change.Value ?? [] });
        RedisValue[] arguments = [expected ?? [], manifest, .. fields];
        return (bool)await WriteByScriptAsync(CommitScript, [_head, _tracks], arguments, cancellation).ConfigureAwait(false);
    }

    // A replica that has this write has all before it too.
    public Task<bool> TryConfirmAsync(byte[] manifest, CancellationToken cancellation) => TryCommitAsync(manifest, manifest, [], cancellation);

    public async Task<byte[]?[]> ReadTracksAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation)
    {
        RedisValue[] fields = [.. ids.Select(id => (RedisValue)TrackIds.Format(id))];
        RedisValue[] values = await _link.RunAsync(db => db.HashGetAsync(_tracks, fields), cancellation).ConfigureAwait(false);
        return Array.ConvertAll(values, value => (byte[]?)value);
    }

    public async Task<List<TrackEntry>> ListTracksAsync(CancellationToken cancellation)
    {
        Task<RedisResult> ReadPageAsync(IDatabase db, string cursor) => db.ExecuteAsync("HSCAN", _tracks, cursor, "COUNT", ScanPage);
        List<RedisResult> fields = await _link.ScanAsync(ReadPageAsync, cancellation).ConfigureAwait(false);
        return [.. fields.Chunk(2).Select(pair => new TrackEntry(TrackIds.Parse(pair[0].ToString()) ?? 0, (byte[]?)pair[1])).DistinctBy(track => track.Id)];
    }

    public async Task<long> ReserveGroupsAsync(int count, CancellationToken cancellation)
    {
        RedisValue[] arguments = [count, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 10];
        return (long)await WriteByScriptAsync(ReserveScript, [_head], arguments, cancellation).ConfigureAwait(false);
    }

    public async Task WriteBlobsAsync(IReadOnlyList<Blob> blobs, CancellationToken cancellation)
    {
        foreach (Blob[] some in blobs.Chunk(BlobsPerCall))
        {
            await _writer.WriteAsync(async link =>
            {
                await BySlotAsync(link, Array.ConvertAll(some, blob => blob.Key), (db, keys, places) =>
                    db.StringSetAsync([.. keys.Select((key, i) => new KeyValuePair<RedisKey, RedisValue>(key, some[places[i]].Value))]), cancellation).ConfigureAwait(false);
                return true;
            }, cancellation).ConfigureAwait(false);
        }
    }

    public async Task<byte[]?[]> ReadBlobsAsync(BlobKey[] keys, CancellationToken cancellation)
    {
        byte[]?[] values = new byte[keys.Length][];
        await BySlotAsync(_link, keys, async (db, names, places) =>
        {
            RedisValue[] found = await db.StringGetAsync(names).ConfigureAwait(false);
            for (int i = 0; i < found.Length; i++)
            {
                values[places[i]] = found[i];
            }

            return true;
        }, cancellation).ConfigureAwait(false);
        return values;
    }

    public Task DeleteBlobsAsync(BlobKey[] keys, CancellationToken cancellation) =>
        BySlotAsync(_link, keys, (db, names, _) => db.KeyDeleteAsync(names), cancellation);

    public async IAsyncEnumerable<BlobKey> ListBlobsAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (IServer server in _link.Primaries)
        {
            List<RedisResult> names = await _link.ScanAsync((_, cursor) =>
                server.ExecuteAsync(_link.Database, "SCAN", [cursor, "MATCH", _blobPrefix + "*", "COUNT", ScanPage]), cancellation).ConfigureAwait(false);
            foreach (BlobKey key in names.Select(name => Parse(name.ToString())).OfType<BlobKey>())
            {
                yield return key;
            }
        }
    }

    public async Task<IReadOnlyList<string>> ReadWarningsAsync(CancellationToken cancellation)
    {
        Task<List<string>[]> AskAllAsync(IDatabase _) => Task.WhenAll(_link.Primaries.Select(primary => new RedisNode(primary).FindRisksAsync()));
        List<string>[] risks = await _link.RunAsync(AskAllAsync, cancellation).ConfigureAwait(false);
        return [.. risks.SelectMany(ofNode => ofNode).Distinct().Select(risk => $"{Name}: {risk}")];
    }

    public async ValueTask DisposeAsync()
    {
        await _link.DisposeAsync().ConfigureAwait(false);
        await _writer.DisposeAsync().ConfigureAwait(false);
    }

    private Task<RedisResult> WriteByScriptAsync(string script, RedisKey[] keys, RedisValue[] arguments, CancellationToken cancellation)
    {
        Task<RedisResult> EvaluateAsync(IDatabase db) => db.ScriptEvaluateAsync(script, keys, arguments, CommandFlags.NoScriptCache);
        return _writer.WriteAsync(link => link.RunAsync(EvaluateAsync, cancellation), cancellation);
    }

    private RedisKey KeyOf(BlobKey key) =>
        Encoding.ASCII.GetBytes($"{_blobPrefix}{key.Group:x}.{key.Index % TagsPerGroup:x}}}{key.Index / TagsPerGroup:x}");

    private BlobKey? Parse(string key)
    {
        static long Hex(string text) => long.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out long value) ? value : -1;
        return key[_blobPrefix.Length..].Split('.', '}').Select(Hex).ToArray() is [>= 0 and var group, >= 0 and var tag, >= 0 and var rest]
            ? new BlobKey(group, (int)((rest * TagsPerGroup) + tag))
            : null;
    }

    // A cluster takes several keys in a command only if they share a slot. The commands are pipelined to their nodes.
    private async Task BySlotAsync<T>(RedisLink link, BlobKey[] keys, Func<IDatabase, RedisKey[], int[], Task<T>> command, CancellationToken cancellation)
    {
        RedisKey[] names = Array.ConvertAll(keys, KeyOf);
        IEnumerable<IGrouping<int, int>> bySlot = Enumerable.Range(0, keys.Length).GroupBy(place => _link.Slot(names[place]));
        IEnumerable<int[]> commands = bySlot.SelectMany(slot => slot.Chunk(KeysPerCommand));
        Task<T> SendAsync(IDatabase db, int[] places) => command(db, Array.ConvertAll(places, place => names[place]), places);

        foreach (int[][] wave in commands.Chunk(_link.IsCluster ? 8 * CommandsInFlight : CommandsInFlight))
        {
            await link.RunAsync(db => Task.WhenAll(wave.Select(places => SendAsync(db, places))), cancellation).ConfigureAwait(false);
        }
    }
}
