namespace Afp.Server;

/// <summary>What a caller is told of a track.</summary>
internal static class Disclosure
{
    /// <summary>Without a key, a track's path is its file's name alone.</summary>
    public static Match ShownTo(this Match match, HttpContext caller)
    {
        if (Gatekeeper.HasKey(caller))
        {
            return match;
        }

        // An imported path may have another system's separator, and an untagged track is called after its path.
        Track track = match.Track;
        string name = track.Path.Split('/', '\\')[^1];
        string title = track.Title == Path.GetFileNameWithoutExtension(track.Path) ? Path.GetFileNameWithoutExtension(name) : track.Title;
        return match with { Track = track with { Path = name, Paths = [], Title = title } };
    }
}
