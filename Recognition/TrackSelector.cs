using Afp.Audio;

namespace Afp.Recognition;

/// <summary>Finds the tracks that a user means by ids, files and folders, without opening any audio.</summary>
internal static class TrackSelector
{
    public static async Task<(List<string> Ids, List<string> Unknown)> FindAsync(Catalog catalog, IEnumerable<string> targets, CancellationToken cancellation)
    {
        (List<string> ids, List<string> unknown) = ([], []);
        ILookup<string, Track>? byPath = null;
        foreach (string target in targets)
        {
            if (await catalog.FindAsync(target, cancellation).ConfigureAwait(false) is { } known)
            {
                ids.Add(known.Id);
                continue;
            }

            byPath ??= await catalog.ListAsync(cancellation).ToLookupAsync(track => track.Path, cancellationToken: cancellation).ConfigureAwait(false);

            // An empty name, as an unset shell variable gives, must not mean the whole working folder.
            string[] spellings = string.IsNullOrWhiteSpace(target) ? [] : [target, Path.GetFullPath(target), Links.Resolve(target)];
            Track[] found = [.. spellings.SelectMany(path => byPath[path])];
            string[] folders = [.. spellings.Skip(1).Select(path => Path.EndsInDirectorySeparator(path) ? path : path + Path.DirectorySeparatorChar)];
            found = found.Length > 0 ? found : [.. byPath.Where(path => folders.Any(folder => path.Key.StartsWith(folder, StringComparison.Ordinal))).SelectMany(tracks => tracks)];
            ids.AddRange(found.Select(track => track.Id));
            unknown.AddRange(found.Length == 0 ? [target] : []);
        }

        return (ids, unknown);
    }
}
