namespace Afp.Storage.Writing;

/// <summary>What becomes of a track's record when its audio is added again.</summary>
internal static class Relabelling
{
    public static TrackRecord Apply(TrackRecord old, TrackRecord given)
    {
        HashSet<string> givenPaths = [.. given.Files.Select(file => file.Path)];
        bool takesOver = old.Track.Path == given.Track.Path || (Path.IsPathRooted(given.Track.Path) && !File.Exists(old.Track.Path));
        string path = takesOver ? given.Track.Path : old.Track.Path;
        bool IsKept(TrackFile file) => !givenPaths.Contains(file.Path) && !(takesOver && file.Path == old.Track.Path);

        // An untagged file has only its name for a title, which must not displace a real one.
        bool givesTags = IsTagged(given.Track) || (takesOver && !IsTagged(old.Track));
        return old with
        {
            Track = (givesTags ? given.Track : old.Track) with { Path = path },
            Files = [.. old.Files.Where(IsKept).Concat(given.Files).OrderBy(file => file.Path != path).ThenBy(file => file.Path, StringComparer.Ordinal)],
            GivenTags = old.GivenTags.SetItems(given.GivenTags),
        };
    }

    private static bool IsTagged(Track track) => track.Artist is not null || track.Title != Path.GetFileNameWithoutExtension(track.Path);
}
