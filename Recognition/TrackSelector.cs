using Afp.Common;
using Afp.Storage;
using Afp.Storage.Writing;

namespace Afp.Recognition;

/// <summary>What a user's target stands for: some tracks, and some files of tracks that are listed elsewhere.</summary>
internal sealed record Selection(IReadOnlyList<Track> Tracks, IReadOnlyList<FileNews> Copies)
{
    public bool IsEmpty => Tracks.Count == 0 && Copies.Count == 0;
}

/// <summary>Finds the tracks that a user means by an id, a file or a folder, without opening any audio.</summary>
internal sealed class TrackSelector(Catalog catalog)
{
    private ILookup<string, Track>? _byPath;

    public async Task<Selection> FindAsync(string target, CancellationToken cancellation)
    {
        // An empty name, as an unset shell variable gives, must not mean the whole working folder.
        if (string.IsNullOrWhiteSpace(target))
        {
            return new Selection([], []);
        }

        if (await catalog.FindAsync(target, cancellation).ConfigureAwait(false) is { } byId)
        {
            return new Selection([byId], []);
        }

        _byPath ??= await ReadPathsAsync(cancellation).ConfigureAwait(false);
        target = Audio.LegacyPath.Respell(target);
        string[] fullPaths = [Path.GetFullPath(target), Links.Resolve(target)];
        List<Track> files = [.. fullPaths.Prepend(target).SelectMany(path => _byPath[path])];
        if (files.Count > 0)
        {
            return new Selection(files, []);
        }

        // A folder of backups must not take the library's tracks with it.
        (string Path, Track Track)[] inside =
            [.. _byPath.Where(tracks => fullPaths.Any(folder => IsUnder(tracks.Key, folder))).SelectMany(tracks => tracks.Select(track => (tracks.Key, track)))];
        List<Track> listedInside = [.. inside.Where(file => file.Path == file.Track.Path).Select(file => file.Track)];
        HashSet<Track> taken = [.. listedInside];
        IEnumerable<FileNews> copies = inside.Where(file => !taken.Contains(file.Track)).Select(file => new FileNews(TrackIds.Parse(file.Track.Id)!.Value, file.Path, Now: null));
        return new Selection(listedInside, [.. copies]);
    }

    private static bool IsUnder(string path, string folder)
    {
        string prefix = Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;
        return path.StartsWith(prefix, StringComparison.Ordinal);
    }

    private async Task<ILookup<string, Track>> ReadPathsAsync(CancellationToken cancellation)
    {
        List<Track> tracks = await catalog.ListAsync(cancellation).ToListAsync(cancellation).ConfigureAwait(false);
        return tracks.SelectMany(track => track.Paths.DefaultIfEmpty(track.Path), (track, path) => (track, path)).ToLookup(file => file.path, file => file.track);
    }
}
