namespace Afp.Storage.Writing;

/// <summary>What becomes of a track's path and tags as files come and go.</summary>
internal static class Relabelling
{
    private const string ReplacedSuffix = " (replaced)";
    private const string ImportedSuffix = " (imported)";

    /// <summary>The same audio is added again.</summary>
    public static TrackRecord Merge(TrackRecord old, TrackRecord given)
    {
        List<TrackFile> files = [.. old.Files];
        foreach (TrackFile file in given.Files)
        {
            Add(files, file, isMain: file.Path == given.Track.Path);
        }

        TrackRecord merged = old with { GivenTags = old.GivenTags.SetItems(given.GivenTags), ImportedPath = ImportedPathOf(old, given) };
        return Relabel(merged, files, given.FileTags.SetItems(old.FileTags));
    }

    /// <summary><paramref name="change"/> gives what each file is now; null if it is to be forgotten.</summary>
    public static TrackRecord WithFiles(TrackRecord old, Func<TrackFile, TrackFile?> change) =>
        Relabel(old, [.. old.Files.Select(change).OfType<TrackFile>().DistinctBy(file => (file.Path, file.Part))], old.FileTags);

    /// <summary>An empty value takes a tag away, even a file's. A track must have a title, so that goes back to the file's.</summary>
    public static TrackRecord WithTags(TrackRecord old, TagSet changes)
    {
        TagSet fileTags = old.FileTags;
        bool HidesNothing(string name) => changes[name].Length == 0 && (name == TagSets.Title || !fileTags.ContainsKey(name));

        TagSet given = old.GivenTags.SetItems(changes).RemoveRange(changes.Keys.Where(HidesNothing));
        return Relabel(old with { GivenTags = given }, [.. old.Files], fileTags);
    }

    /// <summary>The track as it would be shown if this were its first file.</summary>
    public static Track SeenFrom(TrackRecord record, TrackFile first) =>
        Relabel(record, [first, .. record.Files.Where(file => file != first)], record.FileTags).Track;

    private static void Add(List<TrackFile> files, TrackFile file, bool isMain)
    {
        int same = files.FindIndex(file.IsAt);
        int stream = files.FindIndex(other => !other.IsOnDisk);
        if (same >= 0)
        {
            // A stream that is named after a known file says nothing new of that file.
            files[same] = files[same].IsOnDisk && !file.IsOnDisk ? files[same] : file;
        }
        else if (!file.IsOnDisk && stream >= 0)
        {
            // One name is enough to show that it came as a stream.
            files[stream] = files[stream] with { Tags = files[stream].Tags.SetItems(file.Tags) };
        }
        else
        {
            bool takesOver = isMain && file.IsOnDisk && files.Count > 0 && !File.Exists(files[0].Path);
            files.Insert(takesOver ? 0 : files.Count, file);
        }
    }

    private static string? ImportedPathOf(TrackRecord old, TrackRecord given)
    {
        static bool HasFileAt(TrackRecord record, string? path) => record.Files.Any(file => file.IsOnDisk && file.Path == path);

        if (given.ImportedPath is null)
        {
            return HasFileAt(given, old.ImportedPath) ? null : old.ImportedPath;
        }

        // A backup that is imported over its own catalogue brings nothing from elsewhere.
        bool isOwnFile = HasFileAt(old, given.ImportedPath) && File.Exists(given.ImportedPath);
        return old.ImportedPath ?? (isOwnFile ? null : given.ImportedPath);
    }

    private static TrackRecord Relabel(TrackRecord old, List<TrackFile> files, TagSet knownTags)
    {
        // The first file on a disk keeps its place, the other files follow by path, and streams come last.
        TrackFile? main = files.Find(file => file.IsOnDisk) ?? files.FirstOrDefault();
        TrackRecord record = old with
        {
            Files = [.. files.OrderBy(file => (file != main, !file.IsOnDisk)).ThenBy(file => file.Path, StringComparer.Ordinal)],
            FormerTags = knownTags.RemoveRange(files.SelectMany(file => file.Tags.Keys)),
        };

        TagSet tags = record.Tags;
        Track track = old.Track with
        {
            Path = main?.Path ?? PathWithoutFiles(old),
            Title = tags.GetValueOrDefault(TagSets.Title) ?? Path.GetFileNameWithoutExtension(main?.Path) ?? old.Track.Title,
            Artist = tags.GetValueOrDefault(TagSets.Artist),
        };
        return (record with { Track = track }).Described();
    }

    private static string PathWithoutFiles(TrackRecord old)
    {
        if (old.Files.Count == 0)
        {
            return old.Track.Path;
        }

        bool lostOnlyCopies = old.ImportedPath is not null && old.ImportedPath != old.Track.Path;
        return lostOnlyCopies ? old.ImportedPath + ImportedSuffix : old.Track.Path + ReplacedSuffix;
    }
}
