using Afp.Storage.Writing;

namespace Afp.Recognition.Keeping;

/// <summary>Forgets files that are gone, and removes the tracks that came from those alone.</summary>
internal sealed class Pruning(Catalog catalog, PruneOptions options)
{
    private readonly Folder[] _folders = [.. options.Folders.Select(name => new Folder(name))];

    // For each file that was looked for, whether it is gone.
    private readonly Dictionary<string, bool> _isGone = [];

    public async Task<IReadOnlyList<PrunedFile>> RunAsync(CancellationToken cancellation)
    {
        List<TrackRecord> records = await catalog.Reader.ListAsync(filter: null, cancellation).WaitAsync(cancellation).ConfigureAwait(false);
        if (Array.Find(_folders, folder => !Disk.Exists(folder.Name) && !records.SelectMany(record => record.KnownPaths).Any(folder.Holds)) is { } unknown)
        {
            throw new CatalogException(unknown.Name, "no such folder, on the disk or in the catalogue");
        }

        foreach (string path in records.SelectMany(LocalPathsOf).Where(IsLookedAt).Distinct())
        {
            cancellation.ThrowIfCancellationRequested();
            _isGone[path] = Disk.IsGone(path);
        }

        if (!options.Force && FindVanishedFolder() is { } vanished)
        {
            string otherWay = _folders.Length == 0 ? ", or name a folder above it" : "";
            throw new CatalogException(vanished, $"every file under it is gone, as if its disk were not mounted; to prune all the same, use --force{otherWay}");
        }

        List<PrunedFile> pruned = [.. records.SelectMany(PrunedOf)];
        if (!options.DryRun)
        {
            await CarryOutAsync(pruned, cancellation).ConfigureAwait(false);
        }

        return pruned;
    }

    private static IEnumerable<string> FoldersAbove(string path)
    {
        for (string? folder = Path.GetDirectoryName(path); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            yield return folder;
        }
    }

    // A stream's name says nothing of any file, and an imported path may be another machine's.
    private static IEnumerable<string> LocalPathsOf(TrackRecord record) =>
        record.Files.Where(file => file.IsOnDisk && file.Path != record.ImportedPath).Select(file => file.Path).Distinct();

    private bool IsLookedAt(string path) => Path.IsPathRooted(path) && (_folders.Length == 0 || _folders.Any(folder => folder.Holds(path)));

    private bool IsLost(TrackRecord record)
    {
        if (!record.CameOnlyFromFiles)
        {
            return false;
        }

        return record.Files.Count == 0 ? IsLookedAt(record.Track.Path) : record.Track.Paths.All(_isGone.GetValueOrDefault);
    }

    private IEnumerable<PrunedFile> PrunedOf(TrackRecord record)
    {
        bool isLost = IsLost(record);
        IEnumerable<string> gone = isLost ? record.KnownPaths : LocalPathsOf(record).Where(_isGone.GetValueOrDefault);
        return gone.Select(path => new PrunedFile(path, record.Track, isLost));
    }

    private string? FindVanishedFolder()
    {
        string[] gone = [.. _isGone.Where(file => file.Value).Select(file => file.Key)];
        string[] present = [.. _isGone.Keys.Except(gone)];
        if (_folders.Length > 0)
        {
            return Array.Find(_folders, folder => gone.Any(folder.Holds) && !present.Any(folder.Holds))?.Name;
        }

        // A folder that lost its only file is no sign of a lost disk, unless there is no other file.
        HashSet<string> inUse = [.. present.SelectMany(FoldersAbove)];
        int leastFiles = present.Length == 0 ? 1 : 2;
        return gone.SelectMany(FoldersAbove).Where(folder => !inUse.Contains(folder)).CountBy(folder => folder)
            .Where(folder => folder.Value >= leastFiles)
            .OrderByDescending(folder => (folder.Value, folder.Key.Length))
            .FirstOrDefault().Key;
    }

    private async Task CarryOutAsync(List<PrunedFile> pruned, CancellationToken cancellation)
    {
        // An ingest may have found a track's audio elsewhere meanwhile, so each is judged again as it is removed.
        IEnumerable<string> lost = pruned.Where(file => file.IsTrackRemoved).Select(file => file.Track.Id).Distinct();
        await catalog.RemoveIfAsync(lost, IsLost, cancellation).ConfigureAwait(false);

        IEnumerable<FileLoss> copies = pruned.Where(file => !file.IsTrackRemoved).Select(file => FileLoss.Of(file.Track, file.Path));
        await catalog.EditAsync(copies, cancellation).ConfigureAwait(false);
    }
}
