using Afp.Common;

namespace Afp.Storage.Writing;

/// <summary>What becomes of a track's path and tags as files come and go.</summary>
internal static class Relabelling
{
    public const string ReplacedSuffix = " (replaced)";

    /// <summary>The same audio is added again.</summary>
    public static TrackRecord Merge(TrackRecord old, TrackRecord given)
    {
        List<TrackFile> files = [.. old.Files];
        foreach (TrackFile file in given.Files)
        {
            int known = files.FindIndex(file.IsAt);
            if (known >= 0)
            {
                files[known] = file;
            }
            else if (Path.IsPathRooted(file.Path))
            {
                bool takesOver = files.Count > 0 && !File.Exists(files[0].Path) && file.Path == given.Track.Path;
                files.Insert(takesOver ? 0 : files.Count, file);
            }
            else if (files is [TrackFile label] && !Path.IsPathRooted(label.Path))
            {
                files[0] = label with { Tags = label.Tags.SetItems(file.Tags) };
            }
            else if (files.Count == 0)
            {
                files.Add(file);
            }
        }

        // A stream's name stands in only while no file is known.
        if (files.Any(file => Path.IsPathRooted(file.Path)))
        {
            files.RemoveAll(file => !Path.IsPathRooted(file.Path));
        }

        return Relabel(old with { GivenTags = old.GivenTags.SetItems(given.GivenTags) }, files, given.FileTags.SetItems(old.FileTags));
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
    public static Track SeenFrom(TrackRecord record, TrackFile first) => Relabel(record, [first, .. record.Files.Where(file => file != first)], record.FileTags).Track;

    private static TrackRecord Relabel(TrackRecord old, List<TrackFile> files, TagSet knownTags)
    {
        TrackRecord record = old with
        {
            Files = [.. files.Take(1), .. files.Skip(1).OrderBy(file => file.Path, StringComparer.Ordinal)],
            FormerTags = knownTags.RemoveRange(files.SelectMany(file => file.Tags.Keys)),
        };

        TagSet tags = record.Tags;
        Track track = old.Track with
        {
            Path = files.Count > 0 ? files[0].Path : old.Track.Path + (old.Files.Count > 0 ? ReplacedSuffix : ""),
            Title = tags.GetValueOrDefault(TagSets.Title) ?? (files.Count > 0 ? Path.GetFileNameWithoutExtension(files[0].Path) : old.Track.Title),
            Artist = tags.GetValueOrDefault(TagSets.Artist),
        };
        return (record with { Track = track }).Described();
    }
}
