using System.Collections.Concurrent;
using SQLitePCL;

namespace Afp.Storage.Stores;

/// <summary>A catalogue in one file, which is created by the first write. The rollback journal keeps it to one file at rest.</summary>
internal sealed class SqliteStore(string name) : ICatalogStore
{
    public const string NotACatalog = "the file is not an afp catalogue";

    private const int ApplicationId = 0x41465043; // "AFPC"
    private const long ManifestKey = 1;
    private const long CounterKey = 2;
    private const string ReadHead = "SELECT value FROM head WHERE key = ?1";
    private const string WriteHead = "REPLACE INTO head VALUES (?1, ?2)";

    // Free pages are handed back once they are this share of the file.
    private const double MostFreeShare = 0.05;

    private readonly string _path = Path.GetFullPath(name);
    private readonly ConcurrentBag<SqliteConnection> _idle = [];
    private volatile bool _exists;

    public string Name => name;

    public long? FileBytes => new FileInfo(_path) is { Exists: true } file ? file.Length : 0;

    public Task<byte[]?> ReadManifestAsync() => Task.FromResult(Read(Manifest, null));

    public Task<bool> TryCommitAsync(byte[]? expected, byte[] manifest, IReadOnlyList<TrackEntry> changes) => Task.FromResult(Write(db =>
    {
        if (!Manifest(db).AsSpan().SequenceEqual(expected))
        {
            return false;
        }

        db.Run(db.Prepare(WriteHead), ManifestKey, manifest);
        foreach (TrackEntry change in changes)
        {
            db.Run(db.Prepare(change.Value is null ? "DELETE FROM tracks WHERE id = ?1" : "REPLACE INTO tracks VALUES (?1, ?2)"), (long)change.Id, change.Value);
        }

        return true;
    }));

    public Task<byte[]?[]> ReadTracksAsync(IReadOnlyList<ulong> ids) => Task.FromResult(
        Read<byte[]?[]>(db => [.. ids.Select(id => db.Run(db.Prepare("SELECT value FROM tracks WHERE id = ?1"), (long)id))], new byte[ids.Count][]));

    public Task<List<TrackEntry>> ListTracksAsync() => Task.FromResult(Read(db =>
    {
        var tracks = new List<TrackEntry>();
        for (sqlite3_stmt rows = db.Prepare("SELECT id, value FROM tracks"); db.Step(rows);)
        {
            tracks.Add(new((ulong)raw.sqlite3_column_int64(rows, 0), raw.sqlite3_column_blob(rows, 1).ToArray()));
        }

        return tracks;
    }, []));

    public Task<long> ReserveGroupsAsync(int count) => Task.FromResult(Write(db =>
    {
        long counted = db.Run(db.Prepare(ReadHead), CounterKey) is { Length: sizeof(long) } counter ? BitConverter.ToInt64(counter) : 1;
        long first = Math.Max(counted, (db.Integer("SELECT max(key) FROM blobs") >> BlobKey.IndexBits) + 1);
        db.Run(db.Prepare(WriteHead), CounterKey, BitConverter.GetBytes(first + count));
        return first;
    }));

    public Task WriteBlobsAsync(IReadOnlyList<Blob> blobs) => Task.FromResult(Write(db =>
    {
        sqlite3_stmt insert = db.Prepare("REPLACE INTO blobs VALUES (?1, ?2)");
        foreach (Blob blob in blobs)
        {
            db.Run(insert, blob.Key.Number, blob.Value);
        }

        return true;
    }));

    public Task<byte[]?[]> ReadBlobsAsync(BlobKey[] keys)
    {
        byte[]?[] values = new byte[keys.Length][];
        return Task.FromResult(Read(db =>
        {
            sqlite3_stmt select = db.Prepare("SELECT value FROM blobs WHERE key = ?1");
            for (int i = 0; i < keys.Length; i++)
            {
                values[i] = db.Run(select, keys[i].Number);
            }

            return values;
        }, values));
    }

    public Task DeleteBlobsAsync(BlobKey[] keys) => Task.FromResult(keys.Length > 0 && Write(db =>
    {
        sqlite3_stmt delete = db.Prepare("DELETE FROM blobs WHERE key = ?1");
        foreach (BlobKey key in keys)
        {
            db.Run(delete, key.Number);
        }

        if (db.Integer("PRAGMA freelist_count") > MostFreeShare * db.Integer("PRAGMA page_count"))
        {
            db.Execute("PRAGMA incremental_vacuum");
        }

        return true;
    }));

    public IAsyncEnumerable<BlobKey> ListBlobsAsync() => Read(db =>
    {
        var keys = new List<BlobKey>();
        for (sqlite3_stmt rows = db.Prepare("SELECT key FROM blobs"); db.Step(rows);)
        {
            long number = raw.sqlite3_column_int64(rows, 0);
            keys.Add(new(number >> BlobKey.IndexBits, (int)(number & ((1 << BlobKey.IndexBits) - 1))));
        }

        return keys;
    }, []).ToAsyncEnumerable();

    public Task<IReadOnlyList<string>> ReadWarningsAsync() => Task.FromResult<IReadOnlyList<string>>([]);

    public ValueTask DisposeAsync()
    {
        while (_idle.TryTake(out SqliteConnection? connection))
        {
            connection.Dispose();
        }

        return default;
    }

    private static byte[]? Manifest(SqliteConnection db) =>
        db.Run(db.Prepare(ReadHead), ManifestKey) ?? (db.Integer("SELECT EXISTS (SELECT 1 FROM tracks)") == 0 ? null : []);

    private T Read<T>(Func<SqliteConnection, T> read, T ifAbsent)
    {
        if (Directory.Exists(_path))
        {
            throw new CatalogException(name, "this is a folder; a catalogue is a file");
        }

        return _exists || FileBytes > 0 ? Transact("BEGIN", db => HasTables(db) ? read(db) : ifAbsent) : ifAbsent;
    }

    private T Write<T>(Func<SqliteConnection, T> write)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(_path)!);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new CatalogException(name, "its folder cannot be made", failure);
        }

        return Transact("BEGIN IMMEDIATE", db =>
        {
            if (!HasTables(db, remember: false))
            {
                db.Execute($"""
                    PRAGMA application_id = {ApplicationId};
                    PRAGMA user_version = {Storage.Manifest.Format};
                    CREATE TABLE head (key INTEGER PRIMARY KEY, value BLOB NOT NULL);
                    CREATE TABLE tracks (id INTEGER PRIMARY KEY, value BLOB NOT NULL);
                    CREATE TABLE blobs (key INTEGER PRIMARY KEY, value BLOB NOT NULL);
                    """);
            }

            return write(db);
        }, mayCreate: true);
    }

    private bool HasTables(SqliteConnection db, bool remember = true)
    {
        if (_exists)
        {
            return true;
        }

        long application = db.Integer("PRAGMA application_id"), format = db.Integer("PRAGMA user_version");
        if (application != ApplicationId)
        {
            // SQLite takes a file of one byte for an empty database.
            return application == 0 && FileBytes != 1 && db.Integer("SELECT count(*) FROM sqlite_schema") == 0 ? false : throw new CatalogException(name, NotACatalog);
        }

        _exists = format <= Storage.Manifest.Format ? remember : throw Storage.Manifest.NewerFormat(name, format);
        return true;
    }

    private T Transact<T>(string begin, Func<SqliteConnection, T> work, bool mayCreate = false)
    {
        bool isNew = !_idle.TryTake(out SqliteConnection? db);
        db ??= new SqliteConnection(_path, name);
        try
        {
            if (isNew)
            {
                db.Execute("PRAGMA mmap_size = 2147418112; PRAGMA secure_delete = OFF");
            }

            if (mayCreate && FileBytes == 0)
            {
                db.Execute("PRAGMA page_size = 32768; PRAGMA auto_vacuum = INCREMENTAL");
            }

            db.Execute(begin);
            T result = work(db);
            db.Execute("COMMIT");
            _idle.Add(db);
            return result;
        }
        catch
        {
            // Closing rolls back.
            db.Dispose();
            throw;
        }
    }
}
