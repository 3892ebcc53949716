namespace Afp.Storage.Stores;

/// <summary>The connections to a catalogue file. When another file takes its place, as by <c>mv</c>, new ones are made to that.</summary>
internal sealed class SqlitePool : IDisposable
{
    private readonly string _path;
    private readonly string _name;
    private readonly Stack<SqliteConnection> _idle = new();

    // It runs nothing, and only watches the file that the others have open.
    private SqliteConnection? _watcher;
    private int _generation;

    public SqlitePool(string path, string name, int mappedBytes)
    {
        _path = path;
        _name = name;
        MappedBytes = mappedBytes;
        LockedFiles.Add(path);
    }

    /// <summary>How much of the file, from its start, its connections are to read through memory.</summary>
    public int MappedBytes { get; }

    /// <summary>Counts the times that the file has been replaced or deleted.</summary>
    public int Generation
    {
        get
        {
            lock (_idle)
            {
                NoticeReplacement();
                return _generation;
            }
        }
    }

    /// <summary>Null if there is no file yet, and none is to be made.</summary>
    public SqliteConnection? Take(bool mayCreate)
    {
        lock (_idle)
        {
            NoticeReplacement();
            if (_watcher is null && !mayCreate && new FileInfo(_path) is not { Exists: true, Length: > 0 })
            {
                return null;
            }

            _watcher ??= new SqliteConnection(_path, _name, _generation);
            return _idle.TryPop(out SqliteConnection? idle) ? idle : new SqliteConnection(_path, _name, _generation);
        }
    }

    public void GiveBack(SqliteConnection connection)
    {
        lock (_idle)
        {
            if (connection.Generation == _generation)
            {
                _idle.Push(connection);
                return;
            }
        }

        connection.Dispose();
    }

    public void Dispose()
    {
        lock (_idle)
        {
            CloseAll();
        }

        LockedFiles.Remove(_path);
    }

    private void NoticeReplacement()
    {
        if (_watcher is { HasMoved: true })
        {
            CloseAll();
        }
    }

    private void CloseAll()
    {
        _generation++;
        _watcher?.Dispose();
        _watcher = null;
        while (_idle.TryPop(out SqliteConnection? connection))
        {
            connection.Dispose();
        }
    }
}
