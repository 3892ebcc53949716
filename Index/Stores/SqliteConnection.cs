using SQLitePCL;

namespace Afp.Storage.Stores;

/// <summary>One SQLite connection and its prepared statements, for one thread at a time. ADO.NET would triple the cost of a look-up.</summary>
internal sealed class SqliteConnection : IDisposable
{
    private const int BusyMilliseconds = 120_000;

    private readonly string _name;
    private readonly sqlite3 _database;
    private readonly Dictionary<string, sqlite3_stmt> _statements = [];

    static SqliteConnection() => Batteries_V2.Init();

    public SqliteConnection(string path, string name)
    {
        _name = name;
        int result = raw.sqlite3_open_v2(path, out _database, raw.SQLITE_OPEN_READWRITE | raw.SQLITE_OPEN_CREATE | raw.SQLITE_OPEN_NOMUTEX, null);
        if (result != raw.SQLITE_OK)
        {
            _database.Dispose();
            throw new CatalogException(name, "the catalogue cannot be opened; check its path and permissions");
        }

        raw.sqlite3_busy_timeout(_database, BusyMilliseconds);
    }

    public void Execute(string sql) => Check(raw.sqlite3_exec(_database, sql));

    public sqlite3_stmt Prepare(string sql)
    {
        if (!_statements.TryGetValue(sql, out sqlite3_stmt? statement))
        {
            Check(raw.sqlite3_prepare_v2(_database, sql, out statement));
            _statements[sql] = statement;
        }

        return statement;
    }

    /// <summary>True while there is a row; after the last, the statement is ready to run again.</summary>
    public bool Step(sqlite3_stmt statement)
    {
        if (raw.sqlite3_step(statement) == raw.SQLITE_ROW)
        {
            return true;
        }

        Check(raw.sqlite3_reset(statement));
        return false;
    }

    public long Integer(string sql)
    {
        sqlite3_stmt statement = Prepare(sql);
        long value = Step(statement) ? raw.sqlite3_column_int64(statement, 0) : 0;
        Check(raw.sqlite3_reset(statement));
        return value;
    }

    /// <summary>Runs a statement on a key and perhaps a value, and returns the first column of its first row, if any.</summary>
    public byte[]? Run(sqlite3_stmt statement, long key, byte[]? value = null)
    {
        raw.sqlite3_bind_int64(statement, 1, key);
        if (value is not null)
        {
            Check(raw.sqlite3_bind_blob(statement, 2, value));
        }

        if (!Step(statement))
        {
            return null;
        }

        byte[] result = raw.sqlite3_column_blob(statement, 0).ToArray();
        raw.sqlite3_reset(statement);
        return result;
    }

    public void Dispose()
    {
        foreach (sqlite3_stmt statement in _statements.Values)
        {
            statement.Dispose();
        }

        _database.Dispose();
    }

    private void Check(int result)
    {
        if (result != raw.SQLITE_OK)
        {
            throw new CatalogException(_name, (result & 0xFF) switch
            {
                raw.SQLITE_NOTADB => SqliteStore.NotACatalog,
                raw.SQLITE_CORRUPT => "the catalogue file is damaged; restore it from a backup or an export",
                raw.SQLITE_FULL => "the disk is full",
                raw.SQLITE_IOERR => "the disk is full or failing",
                raw.SQLITE_BUSY => "another program keeps the catalogue locked",
                raw.SQLITE_READONLY or raw.SQLITE_CANTOPEN => "the catalogue or its folder cannot be written to",
                _ => raw.sqlite3_errmsg(_database).utf8_to_string(),
            });
        }
    }
}
