namespace Afp.Recognition.Keeping;

/// <summary>A file that holds a track, and whether the track stands or falls with it.</summary>
internal sealed record TrackAt(string Path, Track Track, bool IsHome);

/// <summary>What a user's targets stand for.</summary>
internal sealed class Selection
{
    public List<Track> Tracks { get; } = [];

    /// <summary>Files in a named folder whose tracks are listed elsewhere, or came as uploads. A folder of backups must not take the library's tracks with it.</summary>
    public List<TrackAt> Copies { get; } = [];

    /// <summary>A line for each target that stands for nothing.</summary>
    public List<string> Complaints { get; } = [];
}

/// <summary>Finds the tracks that a user means by ids, files, folders and tags, without opening any audio.</summary>
internal sealed class TrackSelector(Catalog catalog)
{
    private ILookup<string, TrackAt>? _byPath;

    /// <summary>With no targets, the filter alone chooses.</summary>
    public async Task<Selection> FindAllAsync(IReadOnlyList<string> targets, TagFilter? filter, CancellationToken cancellation)
    {
        if (targets.Count == 0)
        {
            return await FindByTagsAsync(filter ?? throw new UsageException("name some tracks, or give --where"), cancellation).ConfigureAwait(false);
        }

        var selection = new Selection();
        foreach (string target in targets)
        {
            List<TrackAt> found = await FindAsync(target, cancellation).ConfigureAwait(false);
            found.RemoveAll(file => filter?.Matches(file.Track) == false);
            HashSet<Track> listedThere = [.. found.Where(file => file.IsHome).Select(file => file.Track)];
            selection.Tracks.AddRange(listedThere);
            selection.Copies.AddRange(found.Where(file => !listedThere.Contains(file.Track)));
            if (found.Count == 0)
            {
                selection.Complaints.Add(filter is null ? $"{target}: no such track in the catalogue" : $"{target}: no such track has {filter}");
            }
        }

        return selection;
    }

    private async Task<Selection> FindByTagsAsync(TagFilter filter, CancellationToken cancellation)
    {
        var selection = new Selection();
        selection.Tracks.AddRange(await catalog.ListAsync(filter, cancellation).ToListAsync(cancellation).ConfigureAwait(false));
        if (selection.Tracks.Count == 0)
        {
            selection.Complaints.Add($"no track has {filter}");
        }

        return selection;
    }

    /// <summary>An id, or any one of a track's files, stands for the track at its own path.</summary>
    private async Task<List<TrackAt>> FindAsync(string target, CancellationToken cancellation)
    {
        if (string.IsNullOrWhiteSpace(target))
        {
            return [];
        }

        if (await catalog.FindAsync(target, cancellation).ConfigureAwait(false) is { } byId)
        {
            return [new TrackAt(byId.Path, byId, IsHome: true)];
        }

        _byPath ??= await ReadPathsAsync(cancellation).ConfigureAwait(false);
        var folder = new Folder(target);
        string[] spellings = [folder.Name, folder.FullPath, Links.Resolve(folder.Name)];
        List<TrackAt> files = [.. spellings.SelectMany(path => _byPath[path]).Select(file => file with { IsHome = true })];
        return files.Count > 0 ? files : [.. _byPath.Where(tracks => folder.Holds(tracks.Key)).SelectMany(tracks => tracks)];
    }

    private async Task<ILookup<string, TrackAt>> ReadPathsAsync(CancellationToken cancellation)
    {
        List<TrackRecord> records = await catalog.Reader.ListAsync(filter: null, cancellation).WaitAsync(cancellation).ConfigureAwait(false);
        return records.SelectMany(record => record.KnownPaths, (record, path) => new TrackAt(path, record.Track, IsHome(record, path))).ToLookup(file => file.Path);
    }

    // A copy gives an uploaded or imported track its path, but is not where it came from.
    private static bool IsHome(TrackRecord record, string path)
    {
        bool isLaterCopy = !record.CameOnlyFromFiles && record.Files is [{ IsOnDisk: true }, ..] && path != record.ImportedPath;
        return path == record.Track.Path && !isLaterCopy;
    }
}
