using Afp.Common;

namespace Afp.Recognition;

/// <summary>Finds the tracks that a user means by an id, a file or a folder, without opening any audio.</summary>
internal sealed class TrackSelector(Catalog catalog)
{
    private ILookup<string, Track>? _byPath;

    public async Task<List<Track>> FindAsync(string target, CancellationToken cancellation)
    {
        // An empty name, as an unset shell variable gives, must not mean the whole working folder.
        if (string.IsNullOrWhiteSpace(target))
        {
            return [];
        }

        if (await catalog.FindAsync(target, cancellation).ConfigureAwait(false) is { } byId)
        {
            return [byId];
        }

        _byPath ??= await catalog.ListAsync(cancellation).ToLookupAsync(track => track.Path, cancellationToken: cancellation).ConfigureAwait(false);
        string[] fullPaths = [Path.GetFullPath(target), Links.Resolve(target)];
        List<Track> files = [.. fullPaths.Prepend(target).SelectMany(path => _byPath[path])];
        if (files.Count > 0)
        {
            return files;
        }

        return [.. _byPath.Where(tracks => fullPaths.Any(folder => IsUnder(tracks.Key, folder))).SelectMany(tracks => tracks)];
    }

    private static bool IsUnder(string path, string folder)
    {
        string prefix = Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;
        return path.StartsWith(prefix, StringComparison.Ordinal);
    }
}
