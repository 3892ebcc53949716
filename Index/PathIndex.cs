using Afp.Storage.Writing;

namespace Afp.Storage;

/// <summary>A track, and one of its files.</summary>
internal sealed record Holding(TrackRecord Track, TrackFile File);

/// <summary>
/// Finds tracks by the paths of their files. It reads every record once and then follows this process's commits, so
/// it reads them again only after another process has written.
/// </summary>
internal sealed class PathIndex(CatalogReader reader)
{
    private readonly Lock _lock = new();

    // A track may have left a path since, so each answer is checked against its record.
    private Dictionary<string, ulong[]>? _ids;
    private byte[]? _manifest;
    private bool _isFilled;

    public async Task RefreshAsync(CancellationToken cancellation)
    {
        byte[]? manifest = await reader.Store.ReadManifestAsync(cancellation).ConfigureAwait(false);
        lock (_lock)
        {
            if (_isFilled && manifest.AsSpan().SequenceEqual(_manifest))
            {
                return;
            }

            _ids ??= [];
        }

        List<TrackEntry> entries = await reader.Store.ListTracksAsync(cancellation).ConfigureAwait(false);
        lock (_lock)
        {
            Add(entries);
            _manifest = manifest;
            _isFilled = true;
        }
    }

    /// <summary>The tracks that list a path, as far as the last <see cref="RefreshAsync"/> knew.</summary>
    public async Task<List<Holding>> FindAsync(string path, CancellationToken cancellation)
    {
        ulong[]? ids;
        lock (_lock)
        {
            ids = _ids?.GetValueOrDefault(path);
        }

        TrackRecord?[] records = ids is null ? [] : await reader.FindAsync(ids, cancellation).ConfigureAwait(false);
        IEnumerable<Holding> all = records.OfType<TrackRecord>().SelectMany(record => record.Files, (record, file) => new Holding(record, file));
        return [.. all.Where(holding => holding.File.IsOnDisk && holding.File.Path == path)];
    }

    /// <summary>Takes note of a commit that replaced the manifest <paramref name="before"/> by <paramref name="after"/>; null if it failed.</summary>
    public void Follow(byte[]? before, byte[]? after, Commit commit)
    {
        lock (_lock)
        {
            if (_ids is null)
            {
                return;
            }

            Add(commit.Records);
            _manifest = after is not null && before.AsSpan().SequenceEqual(_manifest) ? after : _manifest;
        }
    }

    private void Add(IEnumerable<TrackEntry> entries)
    {
        foreach (TrackEntry entry in entries)
        {
            foreach (TrackFile file in TrackRecord.Parse(entry.Id, entry.Value)?.Files ?? [])
            {
                ulong[] known = _ids!.GetValueOrDefault(file.Path, []);
                _ids![file.Path] = known.Contains(entry.Id) ? known : [.. known, entry.Id];
            }
        }
    }
}
